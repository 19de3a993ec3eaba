import { BadParameter, type ParseContext, type ValueType } from '../../sdk/index.js';

/** The type of a flag such as `--budget 'dist/**=2MB'`. It splits at the first `=`. */
export function pairType<T>(
  placeholder: string,
  example: string,
  read: (glob: string, value: string, context: ParseContext) => T,
): ValueType<T> {
  return {
    placeholder,
    parse(text, context) {
      const [, glob, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
      if (glob !== undefined && value !== undefined) {
        return read(glob.trim(), value.trim(), context);
      }
      throw new BadParameter(`is not of the form ${placeholder}`, {
        hint: `write it like '${example}'`,
      });
    },
  };
}
