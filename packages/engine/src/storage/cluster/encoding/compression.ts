/**
 * A light LZ77 for the text of a chunk, which is always decoded whole. A block is a series of
 *
 *     u8 token | more literal length | literals | u16 distance | more match length
 *
 * that stops after the literals which complete the text. The token's high half counts the literals, and its low half the
 * matched bytes beyond `SHORTEST_MATCH`. A half that is 15 goes on in bytes that are added up, to the first below 255.
 */
import { copyBytes, HASH_MULTIPLIER } from '../../../vector/text.ts';
import {
  element,
  type FunctionBuilder,
  type I32,
  type I64,
  i8x16,
  i32,
  i64,
  type Local,
  routine,
  v128,
} from '../../../wasm/index.ts';

const SHORTEST_MATCH = 6;
/** No match overlaps the SIMD word that copies it. */
const NEAREST_MATCH = 16;
const LONG = 15;
const HASH_BITS = 14;
/** The table holds the low 16 bits of the last position at which each hash was seen. */
export const MATCH_TABLE_BYTES = 2 << HASH_BITS;

/** The most bytes that compressing `length` bytes touches. */
export function compressedCapacity(length: number): number {
  return length + Math.ceil(length / 255) + 32;
}

const prefixAt = (address: I32): I64 => i64.shl(i64.load(address), 64 - 8 * SHORTEST_MATCH);
const halfToken = (length: I32): I32 => i32.select(i32.ltU(length, LONG), length, LONG);

function writeLength(code: FunctionBuilder, target: Local<'i32'>, length: I32): void {
  code.if(i32.geU(length, LONG), () => {
    const rest = code.let(i32.sub(length, LONG));
    code.loop((again) => {
      code.do(i32.store8(target, i32.select(i32.ltU(rest, 255), rest, 255)));
      code.increment(target);
      code.increment(rest, -255);
      code.branch(again, i32.ge(rest, 0));
    });
  });
}

function readLength(code: FunctionBuilder, source: Local<'i32'>, half: I32): I32 {
  const length = code.let(half);
  code.if(i32.eq(length, LONG), () =>
    code.loop((again) => {
      const byte = code.let(i32.load8U(source));
      code.increment(source);
      code.increment(length, byte);
      code.branch(again, i32.eq(byte, 255));
    }),
  );
  return length;
}

/** Most runs fit one SIMD word, which is copied without a branch. */
function copyRun(code: FunctionBuilder, target: Local<'i32'>, source: I32, length: I32): void {
  code.do(v128.store(target, v128.load(source)));
  code.if(i32.gtU(length, 16), () => code.do(copyBytes(target, source, length)));
  code.increment(target, length);
}

function matchLength(code: FunctionBuilder, position: I32, candidate: I32, room: I32): I32 {
  const length = code.let(i32.const(0));
  code.loop((again) => {
    const differing = i8x16.ne(v128.load(i32.add(position, length)), v128.load(i32.add(candidate, length)));
    const same = code.let(i32.ctz(i32.or(i8x16.bitmask(differing), 1 << 16)));
    code.increment(length, same);
    code.branch(again, i32.and(i32.eq(same, 16), i32.ltU(length, room)));
  });
  return code.let(i32.select(i32.ltU(length, room), length, room));
}

/** `compress(source, length, target, table)` returns the end of the block. The table must be zeroed. */
export const compress = routine(['i32', 'i32', 'i32', 'i32'], 'i32', (code, source, length, target, table) => {
  const position = code.let(i32.const(0));
  const anchor = code.let(i32.const(0));
  const writeLiterals = (matched: I32): void => {
    const literals = code.let(i32.sub(position, anchor));
    code.do(i32.store8(target, i32.or(i32.shl(halfToken(literals), 4), halfToken(matched))));
    code.increment(target);
    writeLength(code, target, literals);
    copyRun(code, target, i32.add(source, anchor), literals);
  };
  code.while(i32.leU(i32.add(position, SHORTEST_MATCH), length), () => {
    const here = code.let(i32.add(source, position));
    const prefix = code.let(prefixAt(here));
    const slot = code.let(element(table, i32.wrap(i64.shrU(i64.mul(prefix, HASH_MULTIPLIER), 64 - HASH_BITS)), 2));
    const distance = code.let(i32.and(i32.sub(position, i32.load16U(slot)), 0xffff));
    code.block((next) => {
      // A position that is too near stays in the table, so that a run of one byte finds it later.
      code.if(i32.geU(distance, NEAREST_MATCH), () => {
        code.do(i32.store16(slot, position));
        const candidate = code.let(i32.sub(here, distance));
        code.if(i64.eq(prefixAt(candidate), prefix), () => {
          const matched = matchLength(code, here, candidate, code.let(i32.sub(length, position)));
          const extra = code.let(i32.sub(matched, SHORTEST_MATCH));
          writeLiterals(extra);
          code.do(i32.store16(target, distance));
          code.increment(target, 2);
          writeLength(code, target, extra);
          code.increment(position, matched);
          anchor.set(position);
          code.branch(next);
        });
      });
      // Strides lengthen through text that does not repeat.
      code.increment(position, i32.add(1, i32.shrU(i32.sub(position, anchor), 6)));
    });
  });
  position.set(length);
  writeLiterals(i32.const(0));
  code.return(target);
});

/** `decompress(block, target, length)` */
export const decompress = routine(['i32', 'i32', 'i32'], undefined, (code, source, target, length) => {
  const end = code.let(i32.add(target, length));
  code.loop((again) => {
    const token = code.let(i32.load8U(source));
    code.increment(source);
    const literals = readLength(code, source, i32.shrU(token, 4));
    copyRun(code, target, source, literals);
    code.if(i32.geU(target, end), () => code.return());
    code.increment(source, literals);
    const match = code.let(i32.sub(target, i32.load16U(source)));
    code.increment(source, 2);
    copyRun(code, target, match, code.let(i32.add(readLength(code, source, i32.and(token, LONG)), SHORTEST_MATCH)));
    code.branch(again);
  });
});
