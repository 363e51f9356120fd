/** Writes the binary format. A module imports `env.memory`, perhaps `env.host`, and exports its entries as `0`, `1`, …. */
import { type Code, type FunctionDefinition, type Label, TYPE_CODES, unsignedLeb } from './code.ts';

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const HOST = { parameters: ['i32', 'i32'], result: 'i32' } as const;
const sections = { type: 1, import: 2, function: 3, export: 7, code: 10 };
/** A size is written after what it measures, into this many bytes kept for it. LEB128 allows the padding. */
const SIZE_BYTES = 4;

const name = (text: string): Code => [text.length, ...Array.from(text, (letter) => letter.charCodeAt(0))];
const list = (items: readonly Code[]): Code => [unsignedLeb(items.length), items];

const MEMORY_IMPORT = [name('env'), name('memory'), 0x02, 0x00, 1];
const HOST_IMPORT = [name('env'), name('host'), 0x00, 0];
/** Importing a function makes a module several times slower to create. One that calls none has this in its place. */
const NO_HOST = [3, 0, 0x00, 0x0b];

/** Every query writes dozens of functions, so they all share one buffer. */
let buffer = new Uint8Array(1 << 16);

/** Flattens code, numbering the functions that it calls by their place in `functions`, which it adds to. */
class Writer {
  callsHost = false;
  private length = 0;
  private readonly labels: (Label | undefined)[] = [];

  constructor(private readonly functions: FunctionDefinition[]) {}

  /** Valid until the next writer starts. */
  get bytes(): Uint8Array<ArrayBuffer> {
    return buffer.subarray(0, this.length);
  }

  write(code: Code): void {
    if (typeof code === 'number') {
      this.byte(code);
    } else if (isList(code)) {
      for (let index = 0; index < code.length; index++) {
        const part = code[index];
        if (typeof part !== 'number') this.write(part);
        else if (this.length < buffer.length) buffer[this.length++] = part;
        else this.byte(part);
      }
    } else if (code.kind === 'scope') {
      this.labels.push(code.label);
      this.write(code.body);
      this.labels.pop();
    } else if (code.kind === 'host') {
      this.callsHost = true;
      this.byte(0);
    } else {
      this.write(unsignedLeb(code.kind === 'depth' ? this.depth(code.label) : this.index(code.callee())));
    }
  }

  copy(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  sized(write: () => void): void {
    const start = this.length;
    for (let kept = 0; kept < SIZE_BYTES; kept++) this.byte(0);
    write();
    const size = this.length - start - SIZE_BYTES;
    for (let at = 0; at < SIZE_BYTES; at++)
      buffer[start + at] = ((size >>> (7 * at)) & 0x7f) | (at + 1 < SIZE_BYTES ? 0x80 : 0);
  }

  body({ locals, body }: FunctionDefinition): void {
    this.write(unsignedLeb(locals.length));
    for (const type of locals) {
      this.byte(1);
      this.byte(TYPE_CODES[type]);
    }
    this.write(body);
  }

  private byte(value: number): void {
    this.reserve(1);
    buffer[this.length++] = value;
  }

  private reserve(extra: number): void {
    if (this.length + extra <= buffer.length) return;
    const full = buffer;
    buffer = new Uint8Array(2 * (this.length + extra));
    buffer.set(full);
  }

  private depth(label: Label): number {
    const position = this.labels.lastIndexOf(label);
    if (position < 0) throw new Error('A branch leaves the block of its label');
    return this.labels.length - 1 - position;
  }

  /** Function 0 is the host. */
  private index(callee: FunctionDefinition): number {
    return this.functions.indexOf(callee) + 1 || this.functions.push(callee);
  }
}

const isList = Array.isArray as (code: Code) => code is readonly Code[];

function signature({ parameters, result }: Pick<FunctionDefinition, 'parameters' | 'result'>): Code {
  return [0x60, list(parameters.map((type) => TYPE_CODES[type])), list(result ? [TYPE_CODES[result]] : [])];
}

/** Every routine that a shape has named, so that one number means one routine in all of them. */
const knownRoutines: FunctionDefinition[] = [];
const latin1 = new TextDecoder('latin1');

/** A text that two functions share exactly when they would make the same module. It is cheaper than the module. */
export function shapeOf(definition: FunctionDefinition): string {
  const writer = new Writer(knownRoutines);
  writer.write(signature(definition));
  writer.body(definition);
  return latin1.decode(writer.bytes);
}

export function encodeModule(entries: readonly FunctionDefinition[]): Uint8Array<ArrayBuffer> {
  const functions = [...entries];
  const bodies = new Writer(functions);
  // Writing a body appends the routines that it calls, so this loop reaches them too.
  for (const definition of functions) bodies.sized(() => bodies.body(definition));
  const code = bodies.bytes.slice();

  const module = new Writer(functions);
  const section = (id: number, contents: Code): void => {
    module.write(id);
    module.sized(() => module.write(contents));
  };
  module.write(HEADER);
  section(sections.type, list([HOST, ...functions].map(signature)));
  const own = functions.map((_, index) => unsignedLeb(index + 1));
  const { callsHost } = bodies;
  section(sections.import, list(callsHost ? [HOST_IMPORT, MEMORY_IMPORT] : [MEMORY_IMPORT]));
  section(sections.function, list(callsHost ? own : [0, ...own]));
  section(sections.export, list(entries.map((_, index) => [name(String(index)), 0x00, own[index]])));
  module.write(sections.code);
  module.sized(() => {
    module.write(callsHost ? unsignedLeb(own.length) : [unsignedLeb(own.length + 1), NO_HOST]);
    module.copy(code);
  });
  return module.bytes.slice();
}
