/** Hides the passwords and tokens that a URL may carry. */

const IN_AUTHORITY = /(?<=\bhttps?:\\?\/\\?\/)[^\s/"'?#]{1,2000}(?=@)/gi;
/** With other schemes, as in `ssh://git@host`, a user name alone is no secret. */
const PASSWORD = /(?<=:\/\/[^\s/"'?#:@]{0,200}:)[^\s/"'?#]{1,2000}(?=@)/g;
const IN_QUERY =
  /(?<=[?&][\w-]{0,30}(?:token|password|secret|key|sig|signature|credential)=)[^\s&"'#]+/gi;

/** `hide` gives what to show in place of one. A user name may be a token, so it goes too. */
export function withoutSecrets(
  text: string,
  hide: (secret: string) => string = () => '***',
): string {
  if (!text.includes('//') && !text.includes('http')) {
    return text;
  }
  return text.replace(IN_AUTHORITY, hide).replace(PASSWORD, hide).replace(IN_QUERY, hide);
}
