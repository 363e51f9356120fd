import { DatabaseError } from '../../errors.ts';
import type { Format, ImportSettings } from '../../protocol.ts';
import { markedEncoding } from './utf8.ts';

const SAVE_AS_CSV = 'Save the sheet as CSV and import that.';
const UNPACK = 'Unpack it first. Only gzip is read directly.';
const SUPPORTED = 'CSV, TSV, JSON, NDJSON, Parquet and Arrow IPC can be imported.';

/** How other kinds of file begin, byte for character. */
const FOREIGN_FORMATS: readonly (readonly [start: string, name: string, hint: string])[] = [
  ['\xd0\xcf\x11\xe0', 'an Excel 97-2003 workbook (.xls) or another Office document', SAVE_AS_CSV],
  ['PK\x03\x04', 'a ZIP archive', UNPACK],
  ['\x28\xb5\x2f\xfd', 'compressed with Zstandard', UNPACK],
  ['\xfd7zXZ', 'compressed with xz', UNPACK],
  ['BZh91AY', 'compressed with bzip2', UNPACK],
  ['7z\xbc\xaf', 'a 7-Zip archive', UNPACK],
  ['Rar!\x1a', 'a RAR archive', UNPACK],
  ['%PDF-', 'a PDF document', SUPPORTED],
  ['SQLite format 3', 'a SQLite database', SUPPORTED],
  ['Obj\x01', 'an Avro file', SUPPORTED],
  ['FEA1\0\0\0\0', 'a Feather version 1 file', 'Write it as Feather version 2, which is Arrow IPC.'],
  ['PARE\x15', 'an encrypted Parquet file', SUPPORTED],
  ['\x89PNG', 'a PNG image', SUPPORTED],
  ['\xff\xd8\xff', 'a JPEG image', SUPPORTED],
  ['GIF89a', 'a GIF image', SUPPORTED],
  ['\xff\xfe\0\0', 'UTF-32 text', 'Save it as UTF-8.'],
  ['\0\0\xfe\xff', 'UTF-32 text', 'Save it as UTF-8.'],
];

const SNIFFED_BYTES = 4096;

/** JSON under comments or a Markdown fence is not valid, and must be told so instead of being read as CSV. */
const NOTES_ABOVE_JSON = /^(?:\s*(?:(?:\/\/|#|```).*|\/\*[\s\S]*?\*\/))*/;
const JSON_START = /^\s*(\{\s*["}]|\[\s*([{[\]"]|-?[\d.]+\s*[,\]]))/;

function refuse(name: string, hint: string, { fileName }: ImportSettings): never {
  const file = fileName ? `"${fileName}"` : 'The file';
  throw new DatabaseError('notSupported', `${file} is ${name}, which cannot be imported`, { hint });
}

function refuseForeign(start: string, settings: ImportSettings): void {
  if (start.startsWith('PK\x03\x04')) {
    if (/xl\/|\[Content_Types\]/.test(start) || /\.xls[xmb]$/i.test(settings.fileName ?? '')) {
      refuse('an Excel workbook (.xlsx) or another Office document', SAVE_AS_CSV, settings);
    }
    if (start.includes('opendocument.spreadsheet')) refuse('an OpenDocument workbook (.ods)', SAVE_AS_CSV, settings);
  }
  const foreign = FOREIGN_FORMATS.find(([magic]) => start.startsWith(magic));
  if (foreign) refuse(foreign[1], foreign[2], settings);
  if (start.startsWith('{"format":"caraway backup"', 4)) refuse('a Caraway backup', 'Give it to restore.', settings);
  if (start.startsWith('ustar', 257)) refuse('a tar archive', UNPACK, settings);
}

function textFormat(head: Uint8Array, settings: ImportSettings): Format {
  const text = new TextDecoder(markedEncoding(head)).decode(head);
  const controls = [...text].filter((character) => character < '\t').length;
  if (controls > 3 && controls > text.length / 50) refuse('in an unknown binary format', SUPPORTED, settings);
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(text)) refuse('an HTML or XML document', SUPPORTED, settings);
  if (settings.delimiter || /\.[ct]sv(\.gz)?$/i.test(settings.fileName ?? '')) return 'csv';
  const named = /\.((nd|geo)?json|jsonl)(\.gz)?$/i.test(settings.fileName ?? '');
  return named || JSON_START.test(text.replace(NOTES_ABOVE_JSON, '')) ? 'json' : 'csv';
}

/** Goes by the contents, since names lie. A format that the user gave is only checked against them. */
export function detectFormat(piece: Uint8Array, settings: ImportSettings): Format {
  const head = piece.subarray(0, SNIFFED_BYTES);
  const start = String.fromCharCode(...head);
  refuseForeign(start, settings);
  const isArrow = start.startsWith('ARROW1\0') || start.startsWith('\xff\xff\xff\xff');
  const isParquet = start.startsWith('PAR1') && /[^\t-\r -\xff]/.test(start);
  const marked = isParquet ? 'parquet' : isArrow ? 'arrow' : undefined;
  if (marked && settings.format && settings.format !== marked) {
    throw new DatabaseError('badFileFormat', `The file is in the ${marked} format, not ${settings.format}`, {
      hint: 'Leave out the format option.',
    });
  }
  return settings.format ?? marked ?? textFormat(head, settings);
}
