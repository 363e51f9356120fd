/** The functions that build and compare whole texts. */
import { DatabaseError } from '../../errors.ts';
import type { TextScalar } from '../../vector/scalar.ts';
import { scalar } from '../define.ts';
import { emitReplace } from '../emit/split.ts';
import { changeCase, concatenate, pad } from '../emit/text.ts';
import type { ScalarFunction } from '../function.ts';
import { charactersOf, checkLength, lowerCase, sliceCharacters, upperCase } from './characters.ts';

function padder(name: 'lpad' | 'rpad', side: string, result: string): ScalarFunction {
  return scalar({
    name,
    signatures: ['VARCHAR, INTEGER, VARCHAR? → VARCHAR'],
    description: `Pads a text on the ${side}, by default with spaces, or cuts it, to a length.`,
    example: [`${name}('7', 3, '0')`, result],
    apply(text: string, length: number, fill = ' ') {
      const missing = length - charactersOf(text).length;
      if (missing <= 0) return sliceCharacters(text, 0, Math.max(length, 0));
      if (fill === '') throw new DatabaseError('invalidParameter', `${name} cannot pad with an empty text`);
      checkLength(length);
      const padding = sliceCharacters(fill.repeat(Math.ceil(missing / charactersOf(fill).length)), 0, missing);
      return name === 'lpad' ? padding + text : text + padding;
    },
    emit: (call) => pad(call, name === 'lpad' ? 'start' : 'end'),
  });
}

function joinBytes(a: Uint8Array, b: Uint8Array): Uint8Array {
  const joined = new Uint8Array(a.length + b.length);
  joined.set(a);
  joined.set(b, a.length);
  return joined;
}

/** Keeps accents and the parts of an emoji with their character. */
function reverse(text: string): string {
  const isPlain = /^[ -˿]*$/.test(text) || !('Segmenter' in Intl);
  const pieces = isPlain ? [...text] : Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
  return pieces.reverse().join('');
}

export const TEXT_FUNCTIONS = [
  scalar({
    name: '||',
    signatures: ['TEXT, TEXT → VARCHAR', 'BLOB, BLOB → BLOB'],
    description: 'Joins two values. NULL if either is.',
    example: ["'cara' || 'way'", 'caraway'],
    total: true,
    prepare: ({ result }) => (result.kind === 'blob' ? joinBytes : (a: string, b: string) => a + b),
    emit: concatenate,
  }),
  scalar({
    name: 'concat',
    signatures: ['TEXT... → VARCHAR'],
    description: 'Joins the values that are not NULL.',
    example: ["concat('a', NULL, 1)", 'a1'],
    nulls: 'custom',
    total: true,
    apply: (...texts: (string | null)[]) => texts.join(''),
    emit: concatenate,
  }),
  scalar({
    name: 'concat_ws',
    signatures: ['VARCHAR, TEXT... → VARCHAR'],
    description: 'Joins the values that are not NULL, with the first argument between them.',
    example: ["concat_ws('-', 'a', NULL, 'b')", 'a-b'],
    nulls: 'custom',
    total: true,
    apply: (separator: string | null, ...texts: (string | null)[]) =>
      separator === null ? null : texts.filter((text) => text !== null).join(separator),
    emit(call) {
      const [separator, ...texts] = call.arguments as TextScalar[];
      return concatenate(call, texts.flatMap((text) => [separator, text]).slice(1));
    },
  }),
  scalar({
    name: 'lower, lcase',
    signatures: ['VARCHAR → VARCHAR'],
    description: 'The text in lower case.',
    example: ["lower('KÜMMEL')", 'kümmel'],
    total: true,
    apply: lowerCase,
    emit: (call) => changeCase(call, call.arguments[0] as TextScalar, 'lower'),
  }),
  scalar({
    name: 'upper, ucase',
    signatures: ['VARCHAR → VARCHAR'],
    description: 'The text in upper case.',
    example: ["upper('Kümmel')", 'KÜMMEL'],
    total: true,
    apply: upperCase,
    emit: (call) => changeCase(call, call.arguments[0] as TextScalar, 'upper'),
  }),
  scalar({
    name: 'initcap',
    signatures: ['VARCHAR → VARCHAR'],
    description: 'The text with the first letter of each word in upper case, and the others in lower case.',
    example: ["initcap('cumin and ÉPAZOTE')", 'Cumin And Épazote'],
    total: true,
    apply: (text: string) => lowerCase(text).replace(/(?<![\p{L}\p{M}\p{N}])\p{L}/gu, upperCase),
  }),
  scalar({
    name: 'replace',
    signatures: ['VARCHAR, VARCHAR, VARCHAR → VARCHAR'],
    description: 'Replaces every occurrence of the second text by the third.',
    example: ["replace('caraway', 'a', 'o')", 'corowoy'],
    total: true,
    apply: (text: string, part: string, replacement: string) =>
      part === '' ? text : text.split(part).join(replacement),
    emit: emitReplace,
  }),
  scalar({
    name: 'translate',
    signatures: ['VARCHAR, VARCHAR, VARCHAR → VARCHAR'],
    description:
      'Replaces each character of the second text by its counterpart in the third, or drops it if there is none.',
    example: ["translate('caraway', 'ay', 'o')", 'corowo'],
    total: true,
    apply(text: string, from: string, to: string) {
      const [sources, targets] = [[...from], [...to]];
      return Array.from(text, (character) =>
        sources.includes(character) ? targets[sources.indexOf(character)] : character,
      ).join('');
    },
  }),
  padder('lpad', 'left', '007'),
  padder('rpad', 'right', '700'),
  scalar({
    name: 'repeat',
    signatures: ['VARCHAR, BIGINT → VARCHAR'],
    description: 'A text that many times.',
    example: ["repeat('ab', 2)", 'abab'],
    apply(text: string, count: bigint) {
      checkLength(text.length * Number(count));
      return text && count > 0n ? text.repeat(Number(count)) : '';
    },
  }),
  scalar({
    name: 'reverse',
    signatures: ['VARCHAR → VARCHAR'],
    description: 'The text backwards.',
    example: ["reverse('seed')", 'dees'],
    total: true,
    apply: reverse,
  }),
  scalar({
    name: 'strip_accents',
    signatures: ['VARCHAR → VARCHAR'],
    description: 'The text without accents.',
    example: ["strip_accents('Kümmel')", 'Kummel'],
    total: true,
    apply: (text: string) => text.normalize('NFD').replace(/\p{M}/gu, '').normalize('NFC'),
  }),
  scalar({
    name: 'nfc_normalize',
    signatures: ['VARCHAR → VARCHAR'],
    description: 'The text in Unicode normal form C.',
    example: ["length(nfc_normalize('u' || chr(776)))", '1'],
    total: true,
    apply: (text: string) => text.normalize('NFC'),
  }),
  scalar({
    name: 'ascii',
    signatures: ['VARCHAR → INTEGER'],
    description: 'The code point of the first character, or 0.',
    example: ["ascii('A')", '65'],
    total: true,
    apply: (text: string) => text.codePointAt(0) ?? 0,
  }),
  scalar({
    name: 'unicode, ord',
    signatures: ['VARCHAR → INTEGER'],
    description: 'The code point of the first character, or -1.',
    example: ["unicode('ü')", '252'],
    total: true,
    apply: (text: string) => text.codePointAt(0) ?? -1,
  }),
  scalar({
    name: 'chr',
    signatures: ['INTEGER → VARCHAR'],
    description: 'The character with a code point.',
    example: ['chr(65)', 'A'],
    apply(point: number) {
      if (point >= 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff)) return String.fromCodePoint(point);
      throw new DatabaseError('invalidParameter', `${point} is not the code point of a character`);
    },
  }),
];
