import { quoteText } from '../engines/engine.ts';
import { type Random, range } from '../random.ts';

/**
 * The kinds of value that a generated expression can have. Arithmetic on the ordinary kinds stays small and exact, so
 * that no answer depends on the order of evaluation. The extreme kinds are compared, grouped and joined as they are.
 */
export const domains = {
  integer: { type: 'INTEGER', values: [...range(-2, 6), 0, 1, 2, 10].map(String) },
  decimal: { type: 'DECIMAL(6,2)', values: ['0.00', '1.00', '2.50', '-1.25', '0.01', '3.00', '19.99', '-0.50'] },
  double: { type: 'DOUBLE', values: ['0e0', '1e0', '2.5e0', '-1.25e0', '0.5e0', '3e0', '1024e0'] },
  text: {
    type: 'VARCHAR',
    values: [
      ...['', 'a', 'A', 'ab', 'abc', 'b', ' a ', "it's", '50%', 'a_c', 'é', 'Ünï', '日本語', '😀', 'a😀b', 'ｚ'],
      ...['a long text that goes on', 'a long text that goes off'],
    ].map(quoteText),
  },
  date: {
    type: 'DATE',
    values: ['1970-01-01', '1969-12-31', '2000-02-29', '2023-12-31', '2024-01-01', '2024-01-31', '1900-03-01'].map(
      (date) => `DATE '${date}'`,
    ),
  },
  timestamp: {
    type: 'TIMESTAMP',
    values: ['1969-12-31 23:59:59.999999', '2000-02-29 00:00:00', '2024-01-01 00:00:00', '2024-01-31 12:30:45.5'].map(
      (time) => `TIMESTAMP '${time}'`,
    ),
  },
  boolean: { type: 'BOOLEAN', values: ['TRUE', 'FALSE'] },
  extremeInteger: {
    type: 'BIGINT',
    values: [
      0n,
      1n,
      2n,
      -1n,
      255n,
      65_536n,
      2n ** 31n - 1n,
      2n ** 31n,
      -(2n ** 31n),
      2n ** 32n,
      2n ** 53n + 1n,
      2n ** 63n - 1n,
      -(2n ** 63n),
    ].map((value) => `CAST('${value}' AS BIGINT)`),
  },
  extremeDecimal: {
    type: 'DECIMAL(30,4)',
    values: [
      '0',
      '1',
      '2.5',
      '-0.0001',
      '922337203685477.5808',
      '-1844674407370955.1616',
      `${'9'.repeat(26)}.9999`,
    ].map((value) => `CAST('${value}' AS DECIMAL(30,4))`),
  },
  extremeDouble: {
    type: 'DOUBLE',
    values: ['0', '-0.0', '1', '0.1', 'nan', 'inf', '-inf', '1.7976931348623157e308', '5e-324'].map(
      (value) => `CAST('${value}' AS DOUBLE)`,
    ),
  },
};

export type Kind = keyof typeof domains;

export interface Field {
  readonly name: string;
  readonly kind: Kind;
}

/** Every table has these columns, after a unique `id`. */
export const fields: readonly Field[] = Object.entries({
  i: 'integer',
  j: 'integer',
  n: 'decimal',
  f: 'double',
  s: 'text',
  u: 'text',
  d: 'date',
  ts: 'timestamp',
  b: 'boolean',
  xi: 'extremeInteger',
  xn: 'extremeDecimal',
  xf: 'extremeDouble',
} as const).map(([name, kind]) => ({ name, kind }));

export interface FuzzTable {
  readonly name: string;
  /** Names and definitions. */
  readonly columns: readonly (readonly [string, string])[];
  /** SQL literals. */
  readonly rows: readonly (readonly string[])[];
}

export const smallTables = ['t1', 't2', 't3'];
/** It spans several batches. A query reads it at most once, so that joins stay small. */
export const largeTable = 't0';

export function randomTables(random: Random, largeRows: number): FuzzTable[] {
  const small = smallTables.map((name) => randomTable(random, name, random.pick([0, 1, 3, ...range(6, 30)])));
  return [randomTable(random, largeTable, largeRows), ...small];
}

function randomTable(random: Random, name: string, rowCount: number): FuzzTable {
  const columns = fields.map(({ name, kind }) => {
    const { type, values } = domains[kind];
    const nullShare = random.pick([0, 0, 0, 0.1, 0.1, 0.1, 0.2, 0.2, 0.2, 0.3, 0.5, 0.95]);
    const used = random.sample(values, random.pick([1, 3, 6, 6, 20, 20, 20, 20]));
    const definition = nullShare === 0 && random.chance(0.5) ? `${type} NOT NULL` : type;
    return { name, definition, draw: () => (random.chance(nullShare) ? 'NULL' : random.pick(used)) };
  });
  return {
    name,
    columns: [
      ['id', random.pick(['INTEGER', 'INTEGER PRIMARY KEY'])],
      ...columns.map(({ name, definition }) => [name, definition] as const),
    ],
    rows: range(1, rowCount).map((id) => [String(id), ...columns.map(({ draw }) => draw())]),
  };
}

export function createStatements({ name, columns, rows }: FuzzTable): string[] {
  const create = `CREATE TABLE ${name} (${columns.map((column) => column.join(' ')).join(', ')})`;
  const values = rows.map((row) => `(${row.join(', ')})`).join(', ');
  return rows.length === 0 ? [create] : [create, `INSERT INTO ${name} VALUES ${values}`];
}

export function indexStatements({ name, columns }: FuzzTable): string[] {
  const present = (key: string[]) => key.every((column) => columns.some(([known]) => known === column));
  const keys = [['i'], ['s'], ['xi'], ['j', 'd']].filter(present);
  return keys.map((key) => `CREATE INDEX ${name}_${key.join('_')} ON ${name} (${key.join(' DESC, ')})`);
}
