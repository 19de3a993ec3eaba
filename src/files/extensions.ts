/** `extensions` was released as `endings`, and plugins may use either name. */
export function extensionsOf(declared: {
  readonly extensions?: readonly string[] | undefined;
  readonly endings?: readonly string[] | undefined;
}): readonly string[] | undefined {
  return declared.extensions ?? declared.endings;
}
