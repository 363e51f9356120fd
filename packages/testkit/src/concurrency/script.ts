import type { Row } from '../engines/engine.ts';
import { type Command, type Scenario, sync } from './scenario.ts';

const quoted = "'(?:[^']|'')*'";
const statementPattern = new RegExp(`((?:${quoted}|[^';@])+);`, 'y');
const rowPattern = new RegExp(`\\{((?:${quoted}|[^'}])*)\\}\\s*,?`, 'y');
const cellPattern = new RegExp(`${quoted}|[^,\\s]+`, 'g');
const blankPattern = /(?:\s|--.*)*/y;

class ScriptReader {
  private offset = 0;

  constructor(private readonly text: string) {}

  read(): Scenario {
    const lockstep = this.take(/@lockstep\b/y);
    const setup: Command[] = [];
    const cleanup: Command[] = [];
    const threads = new Map<string, Command[]>();
    while (!this.take(/$/y)) {
      if (this.take(/@setup\b/y)) setup.push(...this.block());
      else if (this.take(/@cleanup\b/y)) cleanup.push(...this.block());
      else {
        const [, names] = this.expect(/@thread +(\w+(?: *, *\w+)*)/y, '@setup, @thread or @cleanup');
        const commands = this.block().flatMap((command) => (lockstep ? [sync, command] : command));
        for (const name of names.split(/ *, */)) threads.set(name, [...(threads.get(name) ?? []), ...commands]);
      }
    }
    return { setup, threads, cleanup };
  }

  private block(): Command[] {
    const commands: Command[] = [];
    while (!this.take(/@end\b/y)) {
      const repeat = this.take(/@repeat +(\d+)/y);
      commands.push(...(repeat ? Array<Command[]>(Number(repeat[1])).fill(this.block()).flat() : [this.command()]));
    }
    return commands;
  }

  private command(): Command {
    if (this.take(/@sync\b/y)) return sync;
    if (this.take(/@close\b/y)) return { kind: 'close' };
    if (this.take(/@prepare\b/y)) return { kind: 'prepare', sql: this.statement() };
    const sleep = this.take(/@sleep +(\d+)/y);
    if (sleep) return { kind: 'sleep', milliseconds: Number(sleep[1]) };

    const failing = this.take(/@err\b(?: +(\d\w{4}|XX\d{3})\b)?/y);
    const error = failing && (failing[1] ?? 'any');
    if (this.take(/@fetch\b/y)) return { kind: 'fetch', error, rows: this.rows() };
    const timeout = this.take(/@timeout +(\d+)/y);
    return { kind: 'sql', sql: this.statement(), timeout: timeout && Number(timeout[1]), error, rows: this.rows() };
  }

  private statement(): string {
    return this.expect(statementPattern, 'a command, a statement with its semicolon, or @end')[1].trim();
  }

  /** `{}` expects no rows. */
  private rows(): Row[] | undefined {
    if (this.take(/\{\s*\}/y)) return [];
    const rows: Row[] = [];
    for (let row = this.take(rowPattern); row; row = this.take(rowPattern)) {
      rows.push(row[1].match(cellPattern)?.map(parseCell) ?? []);
    }
    return rows.length > 0 ? rows : undefined;
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    blankPattern.lastIndex = this.offset;
    blankPattern.exec(this.text);
    this.offset = pattern.lastIndex = blankPattern.lastIndex;
    const match = pattern.exec(this.text) ?? undefined;
    if (match) this.offset = pattern.lastIndex;
    return match;
  }

  private expect(pattern: RegExp, wanted: string): RegExpExecArray {
    const match = this.take(pattern);
    if (!match) throw new Error(`Line ${this.text.slice(0, this.offset).split('\n').length}: expected ${wanted}`);
    return match;
  }
}

function parseCell(text: string): string | null {
  if (text.startsWith("'")) return text.slice(1, -1).replaceAll("''", "'");
  return text.toLowerCase() === 'null' ? null : text;
}

/** Parses a concurrency script, whose format follows LucidDB's. `docs/testing.md` lists its commands. */
export function parseScript(text: string): Scenario {
  return new ScriptReader(text).read();
}
