/** The loops over bitmaps. A window's bits come in blocks of 64 bytes, with 16 spare bytes at either end. */
import {
  element,
  type F64,
  type FunctionBuilder,
  type I32,
  type I64,
  i8x16,
  i32,
  i64,
  i64x2,
  type Local,
  routine,
  type V128,
  v128,
} from '../../wasm/index.ts';
import { HEADER_SIZE, MAX_SEGMENT, MAX_SHORT_GAP, MAX_SPAN } from './entry.ts';
import { ROW_ID_SIZE } from './row-id.ts';

export const BLOCK_BYTES = 64;

const laneNumbers = v128.const(Array.from({ length: 16 }, (_, lane) => lane));

/** The first `length` bytes at an address, and zeros after them. */
function loadPrefix(address: I32, length: I32): V128 {
  return v128.and(v128.load(address), i8x16.ltU(laneNumbers, i8x16.splat(length)));
}

function bitsIn(code: FunctionBuilder, vector: V128): I32 {
  const bits = code.let(vector);
  return i32.wrap(i64.add(i64.popcnt(i64x2.extractLane(bits, 0)), i64.popcnt(i64x2.extractLane(bits, 1))));
}

/** Cuts the bytes from `start` up to `end` into segments. */
function forEachPiece(code: FunctionBuilder, start: I32, end: I32, visit: (at: I32, piece: V128) => void): void {
  const step = (at: I32): void => {
    const left = code.let(i32.sub(end, at));
    visit(at, loadPrefix(at, i32.select(i32.ltU(left, MAX_SEGMENT), left, MAX_SEGMENT)));
  };
  code.for(start, end, step, MAX_SEGMENT);
}

/** Visits the values of `count` entries, whose offsets from `base` are at `offsets`. */
function forEachValue(
  code: FunctionBuilder,
  [base, offsets, count]: readonly I32[],
  visit: (start: I32, end: I32) => void,
): void {
  code.for(0, count, (entry) => {
    const [start, end] = [4, 8].map((field) => code.let(i32.add(base, i32.load(element(offsets, entry, 8), field))));
    visit(start, end);
  });
}

function rowIdBefore(value: I32): I64 {
  const digits = Array.from({ length: ROW_ID_SIZE }, (_, at) => i64.load8U(i32.sub(value, ROW_ID_SIZE - at)));
  return digits.reduce((high, low) => i64.or(i64.shl(high, 8), low));
}

/** Takes no branch on a descriptor, since lengths and gaps are as good as random. */
function forEachDescribed(
  code: FunctionBuilder,
  first: I32,
  end: I32,
  position: Local<'i32'>,
  visit: (segment: V128) => void,
): void {
  const at = code.let(first);
  const segment = code.let(end);
  code.while(i32.ltU(at, end), () => {
    const word = code.let(i32.load(at));
    const length = code.let(i32.add(i32.and(i32.shrU(word, 4), 15), 1));
    const nibble = code.let(i32.and(word, 15));
    const gapBytes = code.let(i32.select(i32.gtU(nibble, MAX_SHORT_GAP), i32.sub(nibble, MAX_SHORT_GAP), 0));
    const longGap = i32.and(i32.shrU(word, 8), i32.sub(i32.shl(1, i32.shl(gapBytes, 3)), 1));
    visit(loadPrefix(segment, length));
    code.increment(at, i32.add(gapBytes, 1));
    code.increment(segment, length);
    code.increment(position, i32.add(length, i32.select(gapBytes, longGap, nibble)));
  });
}

/** `(base, offsets, count, bits, byteCount, firstRowId)`: some entries, and a window. */
const segmentParameters = ['i32', 'i32', 'i32', 'i32', 'i32', 'f64'] as const;

/** Visits each segment of the entries which touches the window, with the address of the window's bytes for its rows. */
function forEachSegment(
  code: FunctionBuilder,
  [base, offsets, count, bits, byteCount, firstRowId]: readonly [I32, I32, I32, I32, I32, F64, ...I32[]],
  visit: (target: I32, segment: V128) => void,
): void {
  const reach = code.let(i32.add(byteCount, MAX_SEGMENT));
  const visitAt = (position: I32, segment: V128): void =>
    code.if(i32.ltU(i32.add(position, MAX_SEGMENT), reach), () => visit(code.let(i32.add(bits, position)), segment));
  forEachValue(code, [base, offsets, count], (start, end) => {
    code.block((skip) => {
      const row = code.let(i64.sub(rowIdBefore(start), i64.truncate(firstRowId)));
      code.branch(skip, i32.or(i64.lt(row, -MAX_SPAN), i64.ge(i64.shr(row, 3), i64.extendU(byteCount))));
      const position = code.let(i32.wrap(i64.shr(row, 3)));
      code.if(i32.eq(start, end), () => {
        const byte = i8x16.splat(i32.shl(1, i32.and(i32.wrap(row), 7)));
        visitAt(position, v128.and(byte, v128.const([0xff, ...Array(15).fill(0)])));
        code.branch(skip);
      });
      const first = code.let(i32.add(start, HEADER_SIZE));
      const segments = code.let(i32.add(first, i32.load16U(start)));
      code.if(
        i32.eq(first, segments),
        () => forEachPiece(code, first, end, (at, piece) => visitAt(i32.add(position, i32.sub(at, first)), piece)),
        () => forEachDescribed(code, first, segments, position, (segment) => visitAt(position, segment)),
      );
    });
  });
}

export const addSegments = routine(segmentParameters, undefined, (code, ...parameters) =>
  forEachSegment(code, parameters, (target, segment) =>
    code.do(v128.store(target, v128.or(v128.load(target), segment))),
  ),
);

export const countShared = routine(segmentParameters, 'i32', (code, ...parameters) => {
  const sum = code.local('i32');
  forEachSegment(code, parameters, (target, segment) =>
    code.increment(sum, bitsIn(code, v128.and(v128.load(target), segment))),
  );
  code.return(sum);
});

/**
 * Also takes `(list, room)`. It writes the shared rows as u32 distances from the window's start, and returns their
 * number, or one more than `room` as soon as they do not fit.
 */
export const listShared = routine([...segmentParameters, 'i32', 'i32'], 'i32', (code, ...parameters) => {
  const [, , , bits, , , list, room] = parameters;
  const listed = code.local('i32');
  forEachSegment(code, parameters, (target, segment) => {
    const shared = code.let(v128.and(v128.load(target), segment));
    code.if(v128.anyTrue(shared), () => {
      for (const half of [0, 1]) {
        const word = code.let(i64x2.extractLane(shared, half));
        const first = i32.add(i32.shl(i32.sub(target, bits), 3), 64 * half);
        code.while(i64.ne(word, 0), () => {
          code.if(i32.eq(listed, room), () => code.return(i32.add(room, 1)));
          code.do(i32.store(element(list, listed, 4), i32.add(first, i32.wrap(i64.ctz(word)))));
          code.increment(listed);
          word.set(i64.and(word, i64.sub(word, 1)));
        });
      }
    });
  });
  code.return(listed);
});

/** `countMembers(base, offsets, count)` counts the rows of entries. Where they are does not matter, so it skips descriptors. */
export const countMembers = routine(['i32', 'i32', 'i32'], 'i32', (code, ...entries) => {
  const sum = code.local('i32');
  forEachValue(code, entries, (start, end) => {
    const segments = i32.add(i32.add(start, HEADER_SIZE), i32.load16U(start));
    code.if(
      i32.eq(start, end),
      () => code.increment(sum),
      () => forEachPiece(code, segments, end, (_, piece) => code.increment(sum, bitsIn(code, piece))),
    );
  });
  code.return(sum);
});

const quarters = [0, 16, 32, 48];
const eighths = [0, 8, 16, 24, 32, 40, 48, 56];

/** A routine of `(target, source, byteCount)`. */
function combiner(combine: (target: V128, source: V128) => V128) {
  return routine(['i32', 'i32', 'i32'], undefined, (code, target, source, byteCount) => {
    const step = (at: I32): void => {
      const [to, from] = [target, source].map((bits) => code.let(i32.add(bits, at)));
      for (const part of quarters) code.do(v128.store(to, combine(v128.load(to, part), v128.load(from, part)), part));
    };
    code.for(0, byteCount, step, BLOCK_BYTES);
  });
}

export const combiners = { union: combiner(v128.or), intersect: combiner(v128.and), minus: combiner(v128.andNot) };

function hasBits(block: I32): I32 {
  return v128.anyTrue(quarters.map((part) => v128.load(block, part)).reduce((a, b) => v128.or(a, b)));
}

/** `countBlocks(start, end)` counts the set bits between two addresses. */
export const countBlocks = routine(['i32', 'i32'], 'i32', (code, start, end) => {
  const sum = code.local('i32');
  const step = (block: I32): void => {
    const counts = eighths.map((part) => i64.popcnt(i64.load(block, part)));
    code.if(hasBits(block), () => code.increment(sum, i32.wrap(counts.reduce((a, b) => i64.add(a, b)))));
  };
  code.for(start, end, step, BLOCK_BYTES);
  code.return(sum);
});

/** `findBlock(start, end)` gives the address of the first block that has a set bit, or `end`. */
export const findBlock = routine(['i32', 'i32'], 'i32', (code, start, end) => {
  code.for(start, end, (block) => code.if(hasBits(block), () => code.return(block)), BLOCK_BYTES);
  code.return(end);
});

/** Written without a look at whether the word has that many bits, which saves a misprediction for most words. */
const BLIND_WRITES = 3;

/** `listBlocks(start, end, first, output)` writes `first` plus the number of each set bit, as i32. Returns their end. */
export const listBlocks = routine(['i32', 'i32', 'i32', 'i32'], 'i32', (code, start, end, first, output) => {
  const listWord = (address: I32): void => {
    const word = code.let(i64.load(address));
    const base = code.let(i32.add(first, i32.shl(i32.sub(address, start), 3)));
    const at = code.let(output);
    code.increment(output, i32.shl(i32.wrap(i64.popcnt(word)), 2));
    code.loop((again) => {
      for (let slot = 0; slot < BLIND_WRITES; slot++) {
        code.do(i32.store(at, i32.add(base, i32.wrap(i64.ctz(word))), 4 * slot));
        word.set(i64.and(word, i64.sub(word, 1)));
      }
      code.increment(at, 4 * BLIND_WRITES);
      code.branch(again, i32.ltU(at, output));
    });
  };
  const step = (block: I32) => code.if(hasBits(block), () => code.for(block, i32.add(block, BLOCK_BYTES), listWord, 8));
  code.for(start, end, step, BLOCK_BYTES);
  code.return(output);
});
