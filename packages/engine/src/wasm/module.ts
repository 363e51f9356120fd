/** Writes the binary format. Every module imports `env.memory` and `env.host`, and exports one function, `run`. */
import { type Code, type FunctionDefinition, type Label, TYPE_CODES, unsignedLeb } from './code.ts';

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const HOST = { parameters: ['i32', 'i32'], result: 'i32' } as const;
const sections = { type: 1, import: 2, function: 3, export: 7, code: 10 };

const name = (text: string): Code => [text.length, ...Array.from(text, (letter) => letter.charCodeAt(0))];
const list = (items: readonly Code[]): Code => [unsignedLeb(items.length), items];

const IMPORTS = list([
  [name('env'), name('host'), 0x00, 0],
  [name('env'), name('memory'), 0x02, 0x00, 1],
]);
const EXPORTS = list([[name('run'), 0x00, 1]]);

/** Flattens code, numbering the functions that it calls in the order met. Function 0 is the host import. */
class Linker {
  private readonly labels: (Label | undefined)[] = [];

  constructor(readonly functions: FunctionDefinition[]) {}

  flatten(code: Code, bytes: number[] = []): number[] {
    if (typeof code === 'number') {
      bytes.push(code);
    } else if (!('kind' in code)) {
      for (const part of code) {
        if (typeof part === 'number') bytes.push(part);
        else this.flatten(part, bytes);
      }
    } else if (code.kind === 'scope') {
      this.labels.push(code.label);
      this.flatten(code.body, bytes);
      this.labels.pop();
    } else {
      this.flatten(unsignedLeb(code.kind === 'depth' ? this.depth(code.label) : this.index(code.callee())), bytes);
    }
    return bytes;
  }

  sized(code: Code): Code {
    const bytes = this.flatten(code);
    return [unsignedLeb(bytes.length), bytes];
  }

  private depth(label: Label): number {
    const position = this.labels.lastIndexOf(label);
    if (position < 0) throw new Error('A branch leaves the block of its label');
    return this.labels.length - 1 - position;
  }

  private index(callee: FunctionDefinition): number {
    return this.functions.indexOf(callee) + 1 || this.functions.push(callee);
  }
}

function signature({ parameters, result }: Pick<FunctionDefinition, 'parameters' | 'result'>): Code {
  return [0x60, list(parameters.map((type) => TYPE_CODES[type])), list(result ? [TYPE_CODES[result]] : [])];
}

export function encodeModule(entry: FunctionDefinition): Uint8Array<ArrayBuffer> {
  const linker = new Linker([entry]);
  const bodies: Code[] = [];
  // Flattening a body appends the routines that it calls, so this loop reaches them too.
  for (const { locals, body } of linker.functions) {
    bodies.push(linker.sized([list(locals.map((type) => [1, TYPE_CODES[type]])), body]));
  }
  return new Uint8Array(
    linker.flatten([
      HEADER,
      [sections.type, linker.sized(list([HOST, ...linker.functions].map(signature)))],
      [sections.import, linker.sized(IMPORTS)],
      [sections.function, linker.sized(list(bodies.map((_, index) => unsignedLeb(index + 1))))],
      [sections.export, linker.sized(EXPORTS)],
      [sections.code, linker.sized(list(bodies))],
    ]),
  );
}
