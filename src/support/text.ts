// eslint-disable-next-line no-control-regex -- these are the characters that XML 1.0 forbids
const NOT_XML = /[^\x09\x0A\x0D\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/** Says why PAM cannot store the text, or returns `undefined` if it can. */
export function unstorable(text: string): string | undefined {
  const point = NOT_XML.exec(text)?.[0].codePointAt(0);
  if (point === undefined) return undefined;
  const name = `U+${point.toString(16).toUpperCase().padStart(4, '0')}`;
  return `holds the character ${name}, which XML cannot carry.`;
}
