/** Options for Node.js that set the clock of `Date` to `time`, from which it runs on. */
export function clockAt(time) {
  const script = `const Real = Date, shift = ${time} - Real.now();
globalThis.Date = class extends Real {
  constructor(...given) { super(...(given.length > 0 ? given : [Real.now() + shift])); }
  static now() { return Real.now() + shift; }
};`;
  return ['--import', `data:text/javascript,${encodeURIComponent(script)}`];
}
