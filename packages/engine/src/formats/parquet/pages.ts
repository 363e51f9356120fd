/** Walks the pages of a column chunk, and checks each header against the chunk before it believes its counts. */
import { parquetHeader } from 'hyparquet/src/column.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import type { CompressionCodec, Encoding, PageHeader, SchemaTree } from 'hyparquet/src/types.js';
import { decompressBrotli, decompressGzip } from 'hyparquet-compressors';
import { decodeLz4Block, decodeLz4Hadoop, decodeSnappy, decodeZstd } from '../columnar/codecs.ts';
import { consecutive, type Values } from '../columnar/run.ts';
import { readerOf, readHybrid, readValues, take, takeSized } from './encodings.ts';

/** The pages of one leaf of the schema in one row group. */
export interface Chunk {
  readonly bytes: Uint8Array;
  readonly codec: CompressionCodec;
  /** With the NULLs. */
  readonly valueCount: number;
  /** From the root to the leaf. */
  readonly path: SchemaTree[];
}

export interface DataPage {
  /** With the NULLs. */
  readonly count: number;
  /** Levels are absent where the schema allows only 0. */
  readonly repetitions?: Int32Array;
  readonly definitions?: Int32Array;
  readonly values: Values;
  /** Where in `values` each one that is not NULL is. */
  readonly codes: Int32Array;
}

/** A few bytes can stand for any number of equal values, and a page is decoded whole. */
const MOST_PAGE_VALUES = 2 ** 26;

const CODECS: Partial<Record<CompressionCodec, (input: Uint8Array, length: number) => Uint8Array>> = {
  UNCOMPRESSED: (input) => input,
  SNAPPY: decodeSnappy,
  GZIP: decompressGzip,
  BROTLI: decompressBrotli,
  ZSTD: decodeZstd,
  LZ4: decodeLz4Hadoop,
  LZ4_RAW: decodeLz4Block,
};

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb8_8320 : 0);
  return remainder;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = CRC_TABLE[(crc ^ bytes[index]) & 255] ^ (crc >>> 8);
  return ~crc;
}

function decompress(input: Uint8Array, codec: CompressionCodec, length: number): Uint8Array {
  const decoder = CODECS[codec];
  if (!decoder) throw new Error(`the codec ${codec} is not supported`);
  const page = length === 0 ? new Uint8Array() : decoder(input, length);
  if (page.length !== length) throw new Error('a page has the wrong length');
  return page;
}

function checkedCount(count: number, most: number): number {
  if (!(Number.isInteger(count) && count >= 0 && count <= most)) throw new Error(`a page cannot have ${count} values`);
  if (count > MOST_PAGE_VALUES) throw new Error(`a page of more than ${MOST_PAGE_VALUES} values is not supported`);
  return count;
}

/** A data page of either version, taken apart. */
interface Sections {
  readonly count: number;
  readonly encoding: Encoding;
  readonly repetitions?: Uint8Array;
  readonly definitions?: Uint8Array;
  readonly values: Uint8Array;
}

/** The first version compresses its levels with its values, and the second only its values. */
function sectionsOf({ codec, path }: Chunk, header: PageHeader, body: Uint8Array): Sections {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: length } = header;
  if (header.type === 'DATA_PAGE' && first) {
    const reader = readerOf(decompress(body, codec, length));
    const levels = (most: number, encoding: Encoding): Uint8Array | undefined => {
      if (most > 0 && encoding !== 'RLE') throw new Error(`the encoding ${encoding} of levels is not supported`);
      return most > 0 ? takeSized(reader) : undefined;
    };
    const repetitions = levels(getMaxRepetitionLevel(path), first.repetition_level_encoding);
    const definitions = levels(getMaxDefinitionLevel(path), first.definition_level_encoding);
    return { count: first.num_values, encoding: first.encoding, repetitions, definitions, values: take(reader) };
  }
  if (header.type !== 'DATA_PAGE_V2' || !second) throw new Error('a page is of no known kind');
  const reader = readerOf(body);
  const repetitions = take(reader, second.repetition_levels_byte_length);
  const definitions = take(reader, second.definition_levels_byte_length);
  const valuesLength = length - reader.offset;
  const values = second.is_compressed ? decompress(take(reader), codec, valuesLength) : take(reader);
  return { count: second.num_values, encoding: second.encoding, repetitions, definitions, values };
}

function readLevels(bytes: Uint8Array | undefined, count: number, most: number): Int32Array | undefined {
  return bytes && most > 0 ? readHybrid(bytes, 32 - Math.clz32(most), count, most) : undefined;
}

function readDataPage({ path }: Chunk, sections: Sections, dictionary?: Values): DataPage {
  const { count, encoding, values } = sections;
  const defined = getMaxDefinitionLevel(path);
  const repetitions = readLevels(sections.repetitions, count, getMaxRepetitionLevel(path));
  const definitions = readLevels(sections.definitions, count, defined);
  let present = count;
  if (definitions) for (let index = 0; index < count; index++) if (definitions[index] !== defined) present--;
  const levels = { count, repetitions, definitions };
  if (present === 0 || (encoding !== 'RLE_DICTIONARY' && encoding !== 'PLAIN_DICTIONARY')) {
    const { element } = path[path.length - 1];
    return { ...levels, values: readValues(values, encoding, present, element), codes: consecutive(0, present) };
  }
  if (!dictionary) throw new Error('a dictionary is missing');
  const codes = readHybrid(values.subarray(1), values[0], present, dictionary.length - 1);
  return { ...levels, values: dictionary, codes };
}

/** The counts of the pages add up to the chunk's. */
export function* dataPages(chunk: Chunk): Generator<DataPage> {
  const reader = readerOf(chunk.bytes);
  const { element } = chunk.path[chunk.path.length - 1];
  let dictionary: Values | undefined;
  for (let missing = chunk.valueCount; missing > 0; ) {
    const header = parquetHeader(reader);
    const body = take(reader, header.compressed_page_size);
    if (header.crc !== undefined && header.crc !== crc32(body)) throw new Error('a page does not match its checksum');
    if (header.type === 'DICTIONARY_PAGE' && header.dictionary_page_header) {
      const page = decompress(body, chunk.codec, header.uncompressed_page_size);
      const count = checkedCount(header.dictionary_page_header.num_values, 8 * page.length);
      dictionary = readValues(page, 'PLAIN', count, element);
    } else if (header.type !== 'INDEX_PAGE') {
      const sections = sectionsOf(chunk, header, body);
      missing -= checkedCount(sections.count, missing);
      yield readDataPage(chunk, sections, dictionary);
    }
  }
}
