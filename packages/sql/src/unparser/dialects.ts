/** What sets the SQL of each database apart from ours. */
import { ansiWords, duckdbWords, mysqlWords, postgresqlWords } from './reserved.ts';

export type DialectName = 'caraway' | 'duckdb' | 'postgresql' | 'mysql' | 'ansi';

export interface Dialect {
  readonly name: DialectName;
  readonly quote: string;
  readonly reserved: ReadonlySet<string>;
  /** What the database makes of a name without quotes, which adding quotes must not change. */
  fold(name: string): string;
  /** Whether parameters have numbers. Otherwise they are `?`, and must come in order. */
  readonly numbersParameters: boolean;
  blob(digits: string): string;
  /** Our names of types that it spells otherwise. */
  readonly types: ReadonlyMap<string, string>;
  /** Binary operators that it has only as functions. */
  readonly functions: ReadonlyMap<string, string>;
  /** By the names that `featuresOf` gives. */
  readonly lacks: ReadonlySet<string>;
}

const words = (text: string): Set<string> => new Set(text.split(/\s+/));
const table = (entries: Record<string, string>): Map<string, string> => new Map(Object.entries(entries));
const operators = (text: string): string[] => text.split(' ').map((sign) => `The operator ${sign}`);
const units = (text: string): string[] => text.split(' ').map((unit) => `The interval unit ${unit}`);

const oursAlone = ['A label', 'REBUILD', 'CLUSTER', 'CHECK DATABASE', 'BEGIN IMMEDIATE'];
const oursAndDuckDb = [
  ...oursAlone,
  ...['TRY_CAST', 'Changing the columns of *', 'ORDER BY ALL', 'GROUP BY ALL', 'QUALIFY', 'USING SAMPLE', 'BY NAME'],
  ...['SEMI JOIN', 'ANTI JOIN', 'ASOF JOIN', 'POSITIONAL JOIN', 'A sample of a number of rows', 'INSERT OR REPLACE'],
  ...['MERGE without ON', 'OR REPLACE, other than of a view,', ...operators('GLOB')],
];
const oursAndPostgreSql = [
  ...oursAndDuckDb,
  ...[
    'DISTINCT ON',
    'MATERIALIZED',
    'ON CONFLICT',
    'RETURNING',
    'UPDATE … FROM',
    'DELETE … USING',
    'VACUUM',
    'ANALYZE',
  ],
  ...operators('^@ -> ->> ~* !~ !~*'),
  ...units('MILLENNIUM CENTURY DECADE MILLISECOND'),
];

const caraway: Dialect = {
  name: 'caraway',
  quote: '"',
  reserved: new Set(),
  fold: (name) => name,
  numbersParameters: true,
  blob: (digits) => `X'${digits}'`,
  types: new Map(),
  functions: new Map(),
  lacks: new Set(),
};

const standardTypes = { double: 'DOUBLE PRECISION', tinyint: 'SMALLINT', hugeint: 'NUMERIC(38)', string: 'VARCHAR' };

export const dialects: Readonly<Record<DialectName, Dialect>> = {
  caraway,
  duckdb: {
    ...caraway,
    name: 'duckdb',
    reserved: words(duckdbWords),
    blob: (digits) => `CAST('${digits.replace(/../g, '\\x$&')}' AS BLOB)`,
    lacks: new Set([...oursAlone, 'An interval of several fields', 'BETWEEN SYMMETRIC']),
  },
  postgresql: {
    ...caraway,
    name: 'postgresql',
    reserved: words(postgresqlWords),
    fold: (name) => name.toLowerCase(),
    blob: (digits) => `CAST('\\x${digits}' AS BYTEA)`,
    types: table({ ...standardTypes, blob: 'BYTEA', varbinary: 'BYTEA', datetime: 'TIMESTAMP' }),
    functions: table({ '//': 'div' }),
    lacks: new Set([...oursAndDuckDb, 'IGNORE NULLS', 'DESCRIBE', ...units('QUARTER')]),
  },
  mysql: {
    ...caraway,
    name: 'mysql',
    quote: '`',
    reserved: words(mysqlWords),
    numbersParameters: false,
    types: table({ hugeint: 'DECIMAL(38)', string: 'TEXT', timestamp: 'DATETIME', bytea: 'BLOB' }),
    functions: table({ '||': 'CONCAT', '^': 'POWER' }),
    lacks: new Set([
      ...oursAndPostgreSql,
      ...['BETWEEN SYMMETRIC', 'An interval of several fields', 'FILTER', 'IGNORE NULLS', 'WITHIN GROUP', 'MERGE'],
      ...['A GROUPS frame', 'EXCLUDE in a frame', 'ROLLUP', 'CUBE', 'GROUPING SETS', 'FULL JOIN', 'TABLESAMPLE'],
      'The operator SIMILAR TO',
    ]),
  },
  ansi: {
    ...caraway,
    name: 'ansi',
    reserved: words(ansiWords),
    fold: (name) => name.toUpperCase(),
    numbersParameters: false,
    types: table({ ...standardTypes, text: 'VARCHAR', datetime: 'TIMESTAMP', bool: 'BOOLEAN', bytea: 'BLOB' }),
    functions: table({ '%': 'MOD', '^': 'POWER' }),
    lacks: new Set([
      ...oursAndPostgreSql,
      ...['DESCRIBE', 'SHOW', 'EXPLAIN', ...operators('// & | << >> ~'), ...units('QUARTER WEEK MICROSECOND')],
    ]),
  },
};
