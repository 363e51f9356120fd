const modes = ['nosort', 'rowsort', 'valuesort', 'contains'] as const;
export type Mode = (typeof modes)[number];

interface Located {
  /** The line of the directive, from 1. */
  readonly line: number;
  readonly skipIf: readonly string[];
  readonly onlyIf: readonly string[];
}

export interface QueryRecord extends Located {
  readonly kind: 'query';
  readonly sql: string;
  /** One letter per column. */
  readonly types: string;
  readonly mode: Mode;
  /** The lines after `----`, or undefined if there is no such line. */
  readonly expected?: readonly string[];
}

export type TestRecord =
  | QueryRecord
  | (Located & { readonly kind: 'statement'; readonly sql: string; readonly count?: number })
  | (Located & { readonly kind: 'error'; readonly sql: string; readonly code?: string; readonly message?: string })
  | (Located & { readonly kind: 'halt' });

/** Parses a sqllogictest file. Records are separated by blank lines. */
export function parseRecords(text: string): TestRecord[] {
  const lines = text.split(/\r?\n/);
  const records: TestRecord[] = [];
  for (let start = 0; start < lines.length; ) {
    let end = start;
    while (end < lines.length && lines[end] !== '') end++;
    const record = parseBlock(lines.slice(start, end), start + 1);
    if (record) records.push(record);
    start = end + 1;
  }
  return records;
}

function parseBlock(lines: readonly string[], firstLine: number): TestRecord | undefined {
  const skipIf: string[] = [];
  const onlyIf: string[] = [];
  for (const [index, text] of lines.entries()) {
    const words = text.replace(/#.*/, '').trim().split(/\s+/);
    if (words[0] === 'skipif') skipIf.push(words[1]);
    else if (words[0] === 'onlyif') onlyIf.push(words[1]);
    else if (words[0] !== '' && words[0] !== 'hash-threshold') {
      return parseDirective(words, lines.slice(index + 1), { line: firstLine + index, skipIf, onlyIf });
    }
  }
  return undefined;
}

function parseDirective(words: readonly string[], body: readonly string[], located: Located): TestRecord {
  const divider = body.indexOf('----');
  const sql = (divider < 0 ? body : body.slice(0, divider)).join('\n');
  const expected = divider < 0 ? undefined : body.slice(divider + 1);
  const [directive, second, third] = words;
  if (directive === 'halt') return { kind: 'halt', ...located };
  if (directive === 'query' && /^[A-Z]+$/.test(second ?? '')) {
    const mode = modes.find((name) => name === (third ?? 'nosort'));
    if (mode) return { kind: 'query', ...located, sql, types: second, mode, expected };
  }
  if (directive === 'statement') {
    if (second === 'ok') return { kind: 'statement', ...located, sql };
    if (second === 'count' && /^\d+$/.test(third ?? '')) return { kind: 'statement', ...located, sql, count: +third };
    if (second === 'error') return { kind: 'error', ...located, sql, code: third, message: expected?.join('\n') };
  }
  throw new Error(`Line ${located.line}: cannot read the directive "${words.join(' ')}"`);
}
