/** Decodes the quoted forms of text. Each function returns undefined for a bad escape. */

/** `'it''s'`. Parts that only white space with a line break separates are one string. */
export function decodeString(source: string): string {
  const inside = source.slice(1, -1);
  return inside.includes("'") ? inside.replace(/'(\s*)'/g, (_, gap) => (gap ? '' : "'")) : inside;
}

export function decodeName(source: string): string {
  return source.slice(1, -1).replaceAll('""', '"');
}

const controls: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

/** `E'a\tb'` */
export function decodeEscapedString(source: string): string | undefined {
  const escapes = /''|\\(?:([0-7]{1,3})|(x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|U[\da-fA-F]{8})|(.))/gs;
  return replaceEscapes(source.slice(2, -1), escapes, (octal, hexadecimal, other = "'") => {
    if (octal) return character(Number.parseInt(octal, 8));
    if (hexadecimal) return character(Number.parseInt(hexadecimal.slice(1), 16));
    return other === 'u' || other === 'U' ? undefined : (controls[other] ?? other);
  });
}

/** The inside of `U&'\00e9'` or `U&"\+01F600"`. */
export function decodeUnicode(text: string): string | undefined {
  return replaceEscapes(text, /\\(?:(\\)|([\da-f]{4}|\+[\da-f]{6}))?/gi, (backslash, digits) =>
    digits ? character(Number.parseInt(digits, 16)) : backslash,
  );
}

function character(codePoint: number): string | undefined {
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : undefined;
}

function replaceEscapes(
  text: string,
  escapes: RegExp,
  decode: (...groups: (string | undefined)[]) => string | undefined,
): string | undefined {
  let valid = true;
  const decoded = text.replace(escapes, (_, ...groups) => {
    const replacement = decode(...groups);
    valid &&= replacement !== undefined;
    return replacement ?? '';
  });
  return valid && !/\p{Surrogate}/u.test(decoded) ? decoded : undefined;
}
