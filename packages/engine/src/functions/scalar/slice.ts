/** The functions that measure, search and cut text. Positions count characters from 1. */
import { BOUNDS_32 } from '../../types/bounds.ts';
import { asI32, booleanScalar, type IntegerScalar, type TextScalar } from '../../vector/scalar.ts';
import { toBytes } from '../../vector/values.ts';
import { type I32, i32 } from '../../wasm/index.ts';
import { scalar } from '../define.ts';
import { Integers } from '../emit/integers.ts';
import { emitSplitPart } from '../emit/split.ts';
import { byteAt, countCharacters, dropBytes, findBytes, hasAffix, lengthScalar, skipCharacters } from '../emit/text.ts';
import type { EmitContext, ScalarFunction } from '../function.ts';
import { charactersOf, sliceCharacters } from './characters.ts';

const texts = (call: EmitContext): readonly TextScalar[] => call.arguments as readonly TextScalar[];

/** A count or position, with the rows deferred in which it is below `least` or beyond 32 bits. */
function countArgument(call: EmitContext, index: number, least: bigint): I32 {
  return asI32(new Integers(call).fit(call.arguments[index] as IntegerScalar, { min: least, max: BOUNDS_32.max }));
}

function take({ code }: EmitContext, text: TextScalar, count: I32): TextScalar {
  return { ...text, length: code.let(skipCharacters(text.address, text.length, count)) };
}

function drop(call: EmitContext, text: TextScalar, count: I32): TextScalar {
  return dropBytes(call, text, skipCharacters(text.address, text.length, count));
}

function find(call: EmitContext): I32 {
  const [text, part] = texts(call);
  return call.code.let(findBytes(text.address, text.length, part.address, part.length));
}

/** Position 0 is just before the text, a negative one counts from its end, and a negative length looks backwards. */
function substring(text: string, position: bigint, count?: bigint): string {
  const start = position < 0n ? charactersOf(text).length + Number(position) : Number(position) - 1;
  const end = count === undefined ? text.length : start + Number(count);
  const [from, to] = count !== undefined && count < 0n ? [end, start] : [start, end];
  return sliceCharacters(text, Math.max(from, 0), Math.max(to, 0));
}

function emitTrim(call: EmitContext, left: boolean, right: boolean): TextScalar | undefined {
  if (call.arguments.length > 1) return undefined;
  const { code } = call;
  const [text] = texts(call);
  const [address, length] = [code.let(text.address), code.let(text.length)];
  const last = i32.sub(length, i32.ne(length, 0));
  const trimWhileSpace = (position: I32 | number, advance: number): void => {
    code.while(i32.and(i32.ne(length, 0), i32.eq(byteAt(address, position), 0x20)), () => {
      code.increment(address, advance);
      code.increment(length, -1);
    });
    // Unicode has other spaces.
    call.deferIf(i32.geU(byteAt(address, position), 0x80));
  };
  if (left) trimWhileSpace(0, 1);
  if (right) trimWhileSpace(last, 0);
  return { lane: 'text', address, length };
}

function trimmer(name: string, where: string, result: string): ScalarFunction {
  const [left, right] = [name !== 'rtrim', name !== 'ltrim'];
  return scalar({
    name,
    signatures: ['VARCHAR, VARCHAR? → VARCHAR'],
    description: `Removes spaces, or any of the given characters, from ${where}.`,
    example: [`${name.split(',')[0]}('--a--', '-')`, result],
    total: true,
    apply(text: string, unwanted?: string) {
      const characters = charactersOf(text);
      const isUnwanted = (character: string): boolean => unwanted?.includes(character) ?? /\p{Zs}/u.test(character);
      let [start, end] = [0, characters.length];
      while (left && start < end && isUnwanted(characters[start])) start++;
      while (right && start < end && isUnwanted(characters[end - 1])) end--;
      return sliceCharacters(text, start, end);
    },
    emit: (call) => emitTrim(call, left, right),
  });
}

export const SLICE_FUNCTIONS = [
  scalar({
    name: 'length, len, char_length, character_length',
    signatures: ['VARCHAR → BIGINT'],
    description: 'The number of characters.',
    example: ["length('Kümmel')", '6'],
    total: true,
    apply: (text: string) => BigInt(charactersOf(text).length),
    emit: (call) => lengthScalar(countCharacters(texts(call)[0].address, texts(call)[0].length)),
  }),
  scalar({
    name: 'strlen, octet_length',
    signatures: ['VARCHAR → BIGINT', 'BLOB → BIGINT'],
    description: 'The number of bytes.',
    example: ["strlen('Kümmel')", '7'],
    total: true,
    apply: (value: string | Uint8Array) => BigInt(toBytes(value).length),
    emit: (call) => lengthScalar(texts(call)[0].length),
  }),
  scalar({
    name: 'bit_length',
    signatures: ['VARCHAR → BIGINT'],
    description: 'The number of bits.',
    example: ["bit_length('abc')", '24'],
    total: true,
    apply: (text: string) => BigInt(toBytes(text).length * 8),
  }),
  scalar({
    name: 'substring, substr',
    signatures: ['VARCHAR, BIGINT, BIGINT? → VARCHAR'],
    description: 'The characters from a position, to the end or for a length. A negative position counts from the end.',
    example: ["substring('caraway', 4, 3)", 'awa'],
    total: true,
    apply: substring,
    emit(call) {
      const rest = drop(call, texts(call)[0], i32.sub(countArgument(call, 1, 1n), 1));
      return call.arguments.length > 2 ? take(call, rest, countArgument(call, 2, 0n)) : rest;
    },
  }),
  scalar({
    name: 'left',
    signatures: ['VARCHAR, BIGINT → VARCHAR'],
    description: 'The first characters, or for a negative count all but the last.',
    example: ["left('caraway', 3)", 'car'],
    total: true,
    apply: (text: string, count: bigint) => sliceCharacters(text, 0, Number(count)),
    emit: (call) => take(call, texts(call)[0], countArgument(call, 1, 0n)),
  }),
  scalar({
    name: 'right',
    signatures: ['VARCHAR, BIGINT → VARCHAR'],
    description: 'The last characters, or for a negative count all but the first.',
    example: ["right('caraway', 3)", 'way'],
    total: true,
    apply: (text: string, count: bigint) => (count === 0n ? '' : sliceCharacters(text, -Number(count))),
    emit(call) {
      const [text] = texts(call);
      const surplus = call.code.let(i32.sub(countCharacters(text.address, text.length), countArgument(call, 1, 0n)));
      return drop(call, text, i32.select(i32.gt(surplus, 0), surplus, 0));
    },
  }),
  scalar({
    name: 'overlay',
    signatures: ['VARCHAR, VARCHAR, BIGINT, BIGINT? → VARCHAR'],
    description: 'Puts the second text in place of some characters of the first, by default as many as it has.',
    example: ["OVERLAY('caraway' PLACING 'f' FROM 1)", 'faraway'],
    total: true,
    apply(text: string, replacement: string, position: bigint, count = BigInt(charactersOf(replacement).length)) {
      const before = (end: bigint): number => Math.max(Number(end) - 1, 0);
      return sliceCharacters(text, 0, before(position)) + replacement + sliceCharacters(text, before(position + count));
    },
  }),
  scalar({
    name: 'array_extract',
    signatures: ['VARCHAR, BIGINT → VARCHAR'],
    description: 'The character at a position. Also written `text[position]`.',
    example: ["'caraway'[-1]", 'y'],
    total: true,
    apply: (text: string, position: bigint) => substring(text, position, 1n),
  }),
  scalar({
    name: 'array_slice',
    signatures: ['VARCHAR, BIGINT, BIGINT → VARCHAR'],
    description: 'The characters from one position to another. Also written `text[first:last]`.',
    example: ["'caraway'[2:4]", 'ara'],
    total: true,
    apply: (text: string, first: bigint, last: bigint) =>
      sliceCharacters(
        text,
        Number(first > 0n ? first - 1n : first),
        last === -1n ? undefined : Number(last < 0n ? last + 1n : last),
      ),
  }),
  scalar({
    name: 'split_part',
    signatures: ['VARCHAR, VARCHAR, BIGINT → VARCHAR'],
    description: 'One of the pieces between separators, or an empty text. A negative number counts from the end.',
    example: ["split_part('a,b,c', ',', 2)", 'b'],
    total: true,
    apply(text: string, separator: string, position: bigint) {
      const pieces = separator === '' ? [...text] : text.split(separator);
      return position === 0n ? '' : (pieces.at(Number(position > 0n ? position - 1n : position)) ?? '');
    },
    emit: (call) => emitSplitPart(call, countArgument(call, 2, 1n)),
  }),
  trimmer('trim, btrim', 'both ends', 'a'),
  trimmer('ltrim', 'the start', 'a--'),
  trimmer('rtrim', 'the end', '--a'),
  scalar({
    name: 'contains',
    signatures: ['VARCHAR, VARCHAR → BOOLEAN'],
    description: 'Whether the second text occurs in the first.',
    example: ["contains('caraway', 'raw')", 'true'],
    total: true,
    apply: (text: string, part: string) => text.includes(part),
    emit: (call) => booleanScalar(i32.ge(find(call), 0)),
  }),
  scalar({
    name: 'starts_with, prefix, ^@',
    signatures: ['VARCHAR, VARCHAR → BOOLEAN'],
    description: 'Whether the first text starts with the second.',
    example: ["starts_with('caraway', 'car')", 'true'],
    total: true,
    apply: (text: string, part: string) => text.startsWith(part),
    emit: (call) => booleanScalar(hasAffix(call, texts(call)[0], texts(call)[1], 'start')),
  }),
  scalar({
    name: 'ends_with, suffix',
    signatures: ['VARCHAR, VARCHAR → BOOLEAN'],
    description: 'Whether the first text ends with the second.',
    example: ["ends_with('caraway', 'way')", 'true'],
    total: true,
    apply: (text: string, part: string) => text.endsWith(part),
    emit: (call) => booleanScalar(hasAffix(call, texts(call)[0], texts(call)[1], 'end')),
  }),
  scalar({
    name: 'strpos, instr, position',
    signatures: ['VARCHAR, VARCHAR → BIGINT'],
    description: 'Where the second text first occurs in the first, or 0. Also written `POSITION(part IN text)`.',
    example: ["strpos('caraway', 'w')", '5'],
    total: true,
    apply(text: string, part: string) {
      const index = text.indexOf(part);
      return index < 0 ? 0n : BigInt(charactersOf(text.slice(0, index)).length + 1);
    },
    emit(call) {
      const found = find(call);
      const position = call.code.let(i32.const(0));
      call.code.if(i32.ge(found, 0), () => position.set(i32.add(countCharacters(texts(call)[0].address, found), 1)));
      return lengthScalar(position);
    },
  }),
];
