/** Joins on random inequalities, with chains long enough to be searched, against DuckDB. */
import { compareEngines } from '@caraway/testkit/compare/tables';
import { openCaraway } from '@caraway/testkit/engines/caraway';
import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import { Random } from '@caraway/testkit/random';
import { afterAll, expect, it } from 'vitest';

const tableOf = (name, rows, step) => `CREATE TABLE ${name} AS SELECT
    i AS id,
    CASE WHEN i % 29 > 0 THEN i % 3 END AS kind,
    'kind ' || i % 2 AS label,
    CASE WHEN i % 7 > 0 THEN i * ${step} % 101 - 50 END AS whole,
    CASE i % 31 WHEN 0 THEN 'nan' WHEN 1 THEN '-inf' WHEN 2 THEN NULL WHEN 3 THEN '-0' ELSE (i * ${step} % 41 - 20) / 2 END::DOUBLE AS float,
    (i * ${step} % 997 / 10)::DECIMAL(5, 1) AS exact,
    (i % 5 - 2) * 9223372036854775807::HUGEINT + i % 3 AS huge,
    DATE '2020-01-01' + (i * ${step} % 300)::INTEGER AS day
  FROM range(${rows}) t(i);`;
const SETUP = tableOf('a', 400, 37) + tableOf('b', 250, 53);

const KEYS = ['', '', 'a.kind = b.kind', 'a.label = b.label', 'a.kind IS NOT DISTINCT FROM b.kind'];
const FAMILIES = [['whole', 'float', 'exact', 'id'], ['huge', 'whole'], ['day']];

const [caraway, duckdb] = await Promise.all([openCaraway(), openDuckDb()]);
await Promise.all([caraway.execute(SETUP), duckdb.execute(SETUP)]);

afterAll(() => Promise.all([caraway.close(), duckdb.close()]));

function randomQuery(random) {
  const inequality = () => {
    const family = random.pick(FAMILIES);
    const sides = ['a', 'b'].map((table) => `${table}.${random.pick(family)}${random.pick(['', '', ' + 5', ' - 2'])}`);
    return (random.chance(0.5) ? sides : sides.reverse()).join(random.pick([' < ', ' <= ', ' > ', ' >= ']));
  };
  const conjuncts = [random.pick(KEYS), ...Array.from({ length: random.integer(1, 5) }, inequality)];
  const on = conjuncts.filter(Boolean).join(' AND ');
  const [outer, inner] = random.chance(0.5) ? 'ab' : 'ba';
  return random.pick([
    ...['', 'LEFT', 'FULL'].map(
      (type) => `SELECT count(*), sum(a.id), sum(b.id), sum(a.id * b.id) FROM ${outer} ${type} JOIN ${inner} ON ${on}`,
    ),
    `SELECT count(*), sum(id) FROM ${outer} WHERE EXISTS (FROM ${inner} WHERE ${on})`,
    `SELECT id, NOT EXISTS (FROM ${inner} WHERE ${on}) FROM ${outer}`,
  ]);
}

it('gives the rows that DuckDB gives', async () => {
  const random = new Random(Number(process.env.SEED ?? 1));
  for (let round = 0; round < Number(process.env.ROUNDS ?? 120); round++) {
    const query = randomQuery(random);
    expect(await compareEngines(query, caraway, duckdb), query).toBeUndefined();
  }
});
