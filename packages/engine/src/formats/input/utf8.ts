/** Turns the bytes of a text file into valid UTF-8 with no byte-order mark. */
import { DatabaseError } from '../../errors.ts';
import type { Arena } from '../../memory/arena.ts';
import { type I32, i8x16, i32, routine, v128 } from '../../wasm/index.ts';
import { excerpt, type ImportJob } from '../job.ts';
import { type Bytes, joinBytes, PIECE_BYTES } from './byte-source.ts';

const LINE_FEED = 10;
/** The counters of `validPrefix`. */
const LINES = 0;
const SEQUENCES = 4;

/**
 * `validPrefix(address, length, counters)` returns how many bytes are whole, valid characters, and counts the line feeds
 * and the characters beyond ASCII among them. The 16 bytes after the text must be zero.
 */
const validPrefix = routine(['i32', 'i32', 'i32'], 'i32', (code, address, length, counters) => {
  const position = code.let(i32.const(0));
  const lines = code.let(i32.load(counters, LINES));
  const within = (value: I32, low: number, high: number): I32 => i32.leU(i32.sub(value, low), high - low);
  code.while(i32.ltU(position, length), (exit) => {
    const word = code.let(v128.load(i32.add(address, position)));
    const feeds = code.let(i8x16.bitmask(i8x16.eq(word, i8x16.splat(LINE_FEED))));
    const high = code.let(i8x16.bitmask(word));
    code.increment(lines, i32.popcnt(i32.and(feeds, i32.xor(high, i32.sub(high, 1)))));
    code.if(
      i32.eqz(high),
      () => code.increment(position, 16),
      () => {
        code.increment(position, i32.ctz(high));
        // With the first byte highest, the valid sequences of each length are a range of numbers.
        const bytes = code.let(i32.const(0));
        for (let index = 0; index < 4; index++) {
          bytes.set(i32.or(i32.shl(bytes, 8), i32.load8U(i32.add(address, position), index)));
        }
        const shaped = (size: number, low: number, high: number): I32 => {
          const tail = (2 ** (8 * size - 8) - 1) << (32 - 8 * size);
          const continues = i32.eq(i32.and(bytes, 0xc0c0c0 & tail), 0x808080 & tail);
          return i32.mul(i32.and(continues, within(i32.shrU(bytes, 16), low, high)), size);
        };
        const threes = i32.or(shaped(3, 0xe0a0, 0xed9f), shaped(3, 0xee80, 0xefbf));
        const size = code.let(i32.or(i32.or(shaped(2, 0xc280, 0xdfbf), threes), shaped(4, 0xf090, 0xf48f)));
        code.branch(exit, i32.eqz(size));
        code.increment(position, size);
        code.do(i32.store(counters, i32.add(i32.load(counters, SEQUENCES), 1), SEQUENCES));
      },
    );
  });
  code.do(i32.store(counters, lines, LINES));
  code.return(i32.select(i32.ltU(position, length), position, length));
});

/** The encoding that a byte-order mark shows, or for UTF-16 the zero in every other byte. */
export function markedEncoding(head: Uint8Array): string | undefined {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return 'utf-8';
  const start = head.subarray(0, 200);
  const zeros = (parity: number) => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const alternates = (parity: number) => zeros(parity) > start.length / 4 && zeros(1 - parity) === 0;
  if ((head[0] === 0xff && head[1] === 0xfe) || alternates(1)) return 'utf-16le';
  return (head[0] === 0xfe && head[1] === 0xff) || alternates(0) ? 'utf-16be' : undefined;
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding.replace(/^latin-1$/i, 'latin1'), { fatal: true });
  } catch (cause) {
    throw new DatabaseError('invalidParameter', `The encoding "${encoding}" is not known`, {
      cause,
      hint: "Use a name such as 'utf-8', 'utf-16le', 'windows-1252' or 'shift_jis'.",
    });
  }
}

/** Takes each piece of a file, and then `undefined`. */
type Converter = (piece: Bytes | undefined) => Bytes;

function transcoder(decoder: TextDecoder): Converter {
  const encoder = new TextEncoder();
  return (piece) => {
    try {
      return encoder.encode(decoder.decode(piece, { stream: piece !== undefined }));
    } catch (cause) {
      throw new DatabaseError('invalidEncoding', `The file is not valid ${decoder.encoding}`, {
        cause,
        hint: 'Check the encoding option, and that the file is complete.',
      });
    }
  };
}

/** Passes UTF-8 through. Unless it is `certain`, a file that has been ASCII so far may turn out to be Windows-1252. */
function validator(arena: Arena, job: ImportJob, certain: boolean): Converter {
  const counters = arena.allocateZeroed(8);
  const scratch = arena.allocate(PIECE_BYTES + 4);
  const count = (counter: number): number => arena.heap.view.getUint32(counters + counter, true);
  let cutShort: Bytes = new Uint8Array();
  let legacy: Converter | undefined;
  return (piece) => {
    if (legacy) return legacy(piece);
    const bytes = joinBytes([cutShort, piece ?? []].filter((part): part is Bytes => part.length > 0));
    arena.heap.bytes.set(bytes, scratch);
    arena.heap.bytes.fill(0, scratch + bytes.length, scratch + bytes.length + 16);
    const valid = arena.runtime.load(validPrefix)(scratch, bytes.length, counters);
    cutShort = bytes.subarray(valid);
    if (cutShort.length === 0 || (piece?.length === PIECE_BYTES && cutShort.length < 4))
      return bytes.subarray(0, valid);
    const line = count(LINES) + 1;
    if (certain || count(SEQUENCES) > 0 || !looksWestern(cutShort)) {
      const before = bytes.subarray(Math.max(bytes.lastIndexOf(LINE_FEED, valid) + 1, valid - 40), valid);
      const place = `the byte 0x${bytes[valid].toString(16)} after ${excerpt(new TextDecoder().decode(before))}`;
      throw new DatabaseError('invalidEncoding', `Line ${line}: ${place} is not valid UTF-8`, {
        hint: "Set the encoding option, such as 'windows-1252' or 'shift_jis', or save the file as UTF-8.",
      });
    }
    job.warn(`Line ${line} is not UTF-8, so the file was read as Windows-1252. The encoding option can name another`);
    legacy = transcoder(decoderFor('windows-1252'));
    return legacy(bytes);
  };
}

/** Western text has its accents one or two at a time. Other scripts have long runs, and UTF-8 has its own pairs. */
function looksWestern(bytes: Bytes): boolean {
  const sample = bytes.subarray(0, 65_536);
  const runs = String.fromCharCode(...sample).match(/[\x80-\xff]+/g) ?? [];
  const foreign = runs.filter((run) => run.length > 3 || /[\xc2\xc3][\x80-\xbf]|\xe2\x80/.test(run));
  return foreign.length <= runs.length / 10;
}

export async function* utf8Pieces(job: ImportJob, pieces: AsyncIterable<Bytes>): AsyncGenerator<Bytes> {
  const arena = job.arena.child();
  try {
    let convert: Converter | undefined;
    for await (const piece of pieces) {
      if (convert) {
        yield convert(piece);
        continue;
      }
      const encoding = markedEncoding(piece) ?? job.settings.encoding;
      const decoder = decoderFor(encoding ?? 'utf-8');
      convert = decoder.encoding === 'utf-8' ? validator(arena, job, encoding !== undefined) : transcoder(decoder);
      const text = convert(piece);
      yield markedEncoding(text.subarray(0, 3)) === 'utf-8' ? text.subarray(3) : text;
    }
    if (convert) yield convert(undefined);
  } finally {
    arena.release();
  }
}
