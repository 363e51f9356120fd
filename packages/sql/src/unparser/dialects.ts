/** What sets the SQL of each database apart from ours. */
import { caraway, type Dialect, type DialectName } from './dialect.ts';
import { ansiWords, duckdbWords, mysqlWords, postgresqlWords } from './reserved.ts';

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
