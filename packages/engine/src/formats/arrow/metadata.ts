/**
 * Checks the FlatBuffers metadata of Arrow IPC before the library sees it. The library reads past the end without
 * complaint, so a damaged count would have it build billions of objects.
 */

export const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];

/** The numbers of the fields, from the format's Message.fbs, Schema.fbs and File.fbs. */
const MESSAGE = { kind: 1, header: 2, bodyLength: 3, notes: 4 };
const FOOTER = { schema: 1, dictionaries: 2, batches: 3, notes: 4 };
const SCHEMA_TABLE = { endianness: 0, fields: 1, notes: 2 };
const FIELD = { typeKind: 2, type: 3, children: 5, notes: 6 };
const BATCH = { length: 0, nodes: 1, buffers: 2, variadicCounts: 4 };
const DICTIONARY_DATA = 1;
const [UNION, UNION_TYPE_IDS] = [14, 1];
const [DECIMAL, DECIMAL_SCALE] = [7, 1];
/** That of a 256-bit decimal. The library raises ten to the power of whatever it reads. */
const LARGEST_SCALE = 76;
const BLOCK_BYTES = 24;

/** Every read that is out of bounds throws. */
class Table {
  constructor(
    readonly view: DataView,
    private readonly position = view.getUint32(0, true),
  ) {}

  byte(field: number): number {
    const at = this.locate(field);
    return at && this.view.getUint8(at);
  }

  int(field: number): number {
    const at = this.locate(field);
    return at && this.view.getInt32(at, true);
  }

  long(field: number): number {
    const at = this.locate(field);
    return at && longAt(this.view, at);
  }

  table(field: number): Table | undefined {
    const at = this.locate(field);
    return at ? new Table(this.view, this.follow(at)) : undefined;
  }

  /** Where each element of a vector is. */
  vector(field: number, width: number): number[] {
    const at = this.locate(field);
    if (!at) return [];
    const start = this.follow(at) + 4;
    const length = this.view.getUint32(start - 4, true);
    if (start + length * width > this.view.byteLength) throw new Error('a list in the metadata runs past its end');
    return Array.from({ length }, (_, index) => start + index * width);
  }

  tables(field: number): Table[] {
    return this.vector(field, 4).map((at) => new Table(this.view, this.follow(at)));
  }

  private follow(at: number): number {
    return at + this.view.getUint32(at, true);
  }

  /** Where a field is, or 0 if it has its default. */
  private locate(field: number): number {
    const { view, position } = this;
    const offsets = position - view.getInt32(position, true);
    const offset = 4 + 2 * field < view.getInt16(offsets, true) ? view.getInt16(offsets + 4 + 2 * field, true) : 0;
    return offset && position + offset;
  }
}

function longAt(view: DataView, at: number): number {
  return Number(view.getBigUint64(at, true));
}

function checkSchema(schema: Table): void {
  if (schema.byte(SCHEMA_TABLE.endianness) !== 0) throw new Error('big-endian data is not supported');
  schema.tables(SCHEMA_TABLE.notes);
  const fields = schema.tables(SCHEMA_TABLE.fields);
  for (const field of fields) {
    // Fields that share their children would make a tree of any size.
    if (fields.length > schema.view.byteLength) throw new Error('the schema has more fields than bytes');
    field.tables(FIELD.notes);
    const [kind, type] = [field.byte(FIELD.typeKind), field.table(FIELD.type)];
    if (!type) throw new Error('a field has no type');
    if (kind === UNION) type.vector(UNION_TYPE_IDS, 4);
    const scale = kind === DECIMAL ? type.int(DECIMAL_SCALE) : 0;
    if (scale < 0 || scale > LARGEST_SCALE) throw new Error(`a decimal with a scale of ${scale} is not supported`);
    for (const child of field.tables(FIELD.children)) fields.push(child);
  }
}

function checkBatch(batch: Table, bodyLength: number): void {
  const { view } = batch;
  const [first] = batch.vector(BATCH.nodes, 16);
  if (first === undefined) throw new Error('a batch has no columns');
  if (longAt(view, first) !== batch.long(BATCH.length)) throw new Error('a batch has two lengths');
  const buffers = batch.vector(BATCH.buffers, 16);
  const isOutside = (at: number) => longAt(view, at + 8) > 0 && longAt(view, at) + longAt(view, at + 8) > bodyLength;
  if (buffers.some(isOutside)) throw new Error('a buffer runs past the end of its batch');
  const counts = batch.vector(BATCH.variadicCounts, 8);
  if (counts.some((at) => longAt(view, at) > buffers.length)) throw new Error('a batch lacks some of its buffers');
}

export function checkMessage(metadata: DataView): { readonly kind: number; readonly bodyLength: number } {
  const message = new Table(metadata);
  const [kind, bodyLength] = [message.byte(MESSAGE.kind), message.long(MESSAGE.bodyLength)];
  const header = message.table(MESSAGE.header);
  const contents = kind === DICTIONARY_BATCH ? header?.table(DICTIONARY_DATA) : header;
  if (!contents || kind < SCHEMA || kind > RECORD_BATCH) throw new Error('a message is not part of a table');
  message.tables(MESSAGE.notes);
  if (kind === SCHEMA) checkSchema(contents);
  else checkBatch(contents, bodyLength);
  return { kind, bodyLength };
}

/** Returns where in the file the messages that it lists are. */
export function checkFooter(metadata: DataView): number[] {
  const footer = new Table(metadata);
  const schema = footer.table(FOOTER.schema);
  if (!schema) throw new Error('it has no schema');
  checkSchema(schema);
  footer.tables(FOOTER.notes);
  const blocks = [FOOTER.dictionaries, FOOTER.batches].flatMap((field) => footer.vector(field, BLOCK_BYTES));
  return blocks.map((at) => longAt(metadata, at));
}
