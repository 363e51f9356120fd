/** The executor's fast paths at their edges, on tables that span row groups and batches, against DuckDB. */
import { compareEngines } from '@caraway/testkit/compare/tables';
import { openCaraway } from '@caraway/testkit/engines/caraway';
import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import { afterAll, describe, expect, it } from 'vitest';

const SETUP = `
  CREATE TABLE facts AS SELECT
    i::INTEGER AS id,
    (i * 7 % 256 - 128)::TINYINT AS tiny,
    CASE WHEN i % 11 > 0 THEN (i * 31 % 65536 - 32768)::SMALLINT END AS small,
    CASE WHEN i % 13 > 0 THEN (i * 2654435761 % 4294967296 - 2147483648)::INTEGER END AS wide,
    CASE i % 5 WHEN 0 THEN 9223372036854775807 - i WHEN 1 THEN -9223372036854775807 + i WHEN 2 THEN i % 50 END AS big,
    (i::HUGEINT * 18446744073709551629 * (1 - i % 3)) AS huge,
    (i % 1000 * 0.25)::DECIMAL(9, 2) AS price,
    CASE i % 97 WHEN 0 THEN 'nan'::DOUBLE WHEN 1 THEN 'inf'::DOUBLE WHEN 2 THEN NULL ELSE (i % 501 - 250) / 4 END AS ratio,
    DATE '2020-01-01' + (i % 900)::INTEGER AS day,
    CASE WHEN i % 23 > 0 THEN TIMESTAMP '1969-11-30' + to_minutes(i * 2 // 30 * 30) - to_microseconds(i % 2) END AS moment,
    TIMESTAMP '1970-01-01' + to_microseconds(i % 200 - 100) AS instant,
    CASE WHEN i % 17 > 0 THEN 'cité ' || (i % 40) END AS city,
    CASE WHEN i % 19 > 0 THEN 'a long common prefix ' || (i * 7919 % 60000) END AS note,
    CASE WHEN i >= 65536 THEN i % 9 END AS late
  FROM range(70001) AS t(i);
  DELETE FROM facts WHERE id % 1000 = 7 OR id BETWEEN 16384 AND 24575;
  CREATE TABLE places AS SELECT
    CASE WHEN i % 9 > 0 THEN (i * 3)::INTEGER END AS id, 'cité ' || (i % 30) AS city, (i % 7)::INTEGER AS zone,
    i * 1000000007 AS sparse, (i % 8) / 4 AS ratio
  FROM range(120) AS t(i);
  CREATE TABLE nothing (id INTEGER, city VARCHAR);
`;

const CONDITIONS = [
  ...['-128', '127', '0', '300', '-300'].flatMap((limit) =>
    ['<', '<=', '=', '<>', '>'].map((test) => `tiny ${test} ${limit}`),
  ),
  'small BETWEEN -32768 AND -32000',
  'small NOT BETWEEN -5 AND 32766',
  'wide > 2147000000 OR wide < -2147000000',
  'wide IS NULL AND small IS NOT NULL',
  'big >= 9223372036854770000 OR big IN (2, 7, NULL)',
  'big NOT IN (2, 7, 12)',
  'id IN (1, 2, 3, 7, 8191, 8192, 65535, 65536, 70000, 500, 600, 700, 800)',
  'id > wide',
  'huge < -18446744073709551617000',
  'ratio > 62',
  'ratio <= 0',
  "ratio = 'nan'",
  'ratio <> 0.25',
  'price = 0.75 OR price > 249.5',
  'year(day) = 2021',
  'day(day) = 31',
  'year(moment) = 1969 AND month(moment) = 12',
  'dayofweek(moment) IN (0, 6)',
  "date_trunc('week', moment) = moment",
  "coalesce(strftime(moment, '%d'), '01') = '01'",
  "strftime(moment, '%H') = '23'",
  'day(instant) = 31',
  'day(instant) <> 31',
  "city = 'cité 3'",
  "city LIKE '%1%'",
  "coalesce(city, 'none') > 'cité 8'",
  "city IN ('cité 1', 'x') OR tiny = 5",
  "note LIKE '%x 599%'",
  "note IN ('a long common prefix 7919', 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'a long common prefix 1')",
  'late = 3',
  'late IS NULL',
  'tiny <> 0 AND 100 // tiny > 3',
  "CASE WHEN city = 'cité 5' THEN substring(city, 6)::INTEGER = 5 END",
  'CASE WHEN tiny < 100 THEN (tiny + 20)::TINYINT > 110 END',
];

const JOIN_KEYS = [
  'f.id = p.id',
  'f.tiny = p.zone',
  'f.small = -p.id',
  'f.wide = p.id',
  'f.big = p.sparse',
  'f.huge = p.id',
  'f.city = p.city AND f.id < 300',
  'f.ratio = p.ratio',
  'f.small IS NOT DISTINCT FROM p.id',
  'f.late = p.zone AND f.city = p.city',
  'f.tiny = p.zone AND f.id % 100 < p.id',
  'f.id < p.id',
  'f.small BETWEEN p.id AND p.id + p.zone * 9',
  'p.id BETWEEN f.small AND f.small::INTEGER + 2',
  'f.id > p.id AND f.wide < p.sparse AND f.tiny <= p.zone',
  'f.ratio >= p.ratio AND f.ratio < p.ratio + 0.5 AND f.id < 3000',
  'f.huge <= p.sparse AND f.big > p.sparse AND f.id < 3000',
  'f.id % 2 = p.id % 2 AND f.small > p.id AND f.small <= p.id + 3',
  "f.city = 'cité ' || p.zone % 2 AND f.late >= p.zone AND f.id % 50 <> p.id",
];

const GROUP_KEYS = [
  'tiny',
  'small',
  'wide',
  'big',
  'huge',
  'ratio',
  'city',
  'note',
  'city, late',
  'floor(tiny / 10)',
  "date_trunc('month', moment), hour(moment)",
  'dayname(moment::DATE), time_bucket(INTERVAL 3 DAY, moment)',
  "CASE WHEN small < 0 THEN 'low' WHEN small < 99 THEN 'near' END",
  "CASE WHEN tiny < 0 THEN 'low' WHEN tiny < 99 THEN 'near' END",
  'month(day), upper(city)',
];
const SORT_KEYS = [
  'tiny DESC',
  'small NULLS FIRST',
  'big DESC',
  'huge',
  'ratio DESC',
  'city DESC NULLS FIRST, wide',
  'note',
  'late, note DESC',
  'to_days(tiny)',
];

const FRAMES = [
  '',
  'ORDER BY tiny',
  'ORDER BY id ROWS BETWEEN 37 PRECEDING AND 5 FOLLOWING',
  'ORDER BY id ROWS BETWEEN 2 FOLLOWING AND UNBOUNDED FOLLOWING',
  'ORDER BY id ROWS BETWEEN 3 PRECEDING AND 3 FOLLOWING EXCLUDE CURRENT ROW',
  'ORDER BY wide::BIGINT DESC RANGE BETWEEN 90000000 PRECEDING AND CURRENT ROW EXCLUDE TIES',
  'ORDER BY tiny GROUPS BETWEEN 2 PRECEDING AND 1 FOLLOWING EXCLUDE GROUP',
];

const QUERIES = {
  filters: CONDITIONS.map((condition) => `SELECT count(*), sum(id) FROM facts WHERE ${condition}`),
  'totals of marked rows': [
    'true',
    'tiny > 300',
    'id = 70000',
    'small < 0 AND wide > 0',
    "city = 'cité 3'",
    'late IS NULL',
    'id % 2 = 0',
  ].flatMap((condition) =>
    [
      ...['tiny', 'small', 'wide', 'id', 'price', 'late', 'big'].map(
        (x) => `count(${x}), sum(${x}), avg(${x}), min(${x}), max(${x})`,
      ),
      'count(*), count(note), count(city), count(huge), count(ratio), min(day), max(moment), min(small)',
    ].map((calls) => `SELECT ${calls} FROM facts WHERE ${condition}`),
  ),
  joins: JOIN_KEYS.flatMap((on) => [
    ...['JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'].map(
      (join) =>
        `SELECT count(*), sum(f.id), count(p.zone), max(f.note), min(p.city), sum(coalesce(f.tiny, 1) * p.zone) FROM facts f ${join} places p ON ${on}`,
    ),
    `SELECT count(*), sum(id) FROM facts f WHERE EXISTS (SELECT 1 FROM places p WHERE ${on})`,
    `SELECT count(*), sum(id) FROM places p WHERE NOT EXISTS (SELECT 1 FROM facts f WHERE ${on})`,
    `SELECT sparse, EXISTS (SELECT 1 FROM facts f WHERE ${on}) FROM places p`,
  ]),
  'join filters that are dropped in mid-scan, or masked': [
    'SELECT count(*), sum(f.id), max(f.note) FROM facts f JOIN (FROM range(-128, 128) WHERE range <> 5) p ON f.tiny = p.range',
    'SELECT count(*), sum(f.id) FROM facts f JOIN (FROM range(-32768, 32768, 255)) p ON f.small = p.range WHERE f.tiny <> 0',
  ],
  'ranges of a join with long chains, and with values that fail': [
    'SELECT count(*), sum(a.id - b.id) FROM facts a JOIN facts b ON a.wide BETWEEN b.wide::BIGINT - 90000 AND b.wide',
    'SELECT count(*), sum(a.id), sum(b.id) FROM (FROM facts WHERE id < 900) a FULL JOIN (FROM facts WHERE id < 700) b ON a.ratio > b.ratio',
    'SELECT count(*), sum(a.id - b.id) FROM (FROM facts WHERE id < 900) a JOIN (FROM facts WHERE id < 700) b ON a.moment < b.moment AND a.huge >= b.huge',
    'SELECT count(*), count(b.id) FROM places p LEFT JOIN (FROM facts WHERE id < 700) b ON p.zone < b.late',
  ],
  'empty inputs': [
    'SELECT count(*), count(n.id) FROM facts f LEFT JOIN nothing n ON f.city = n.city',
    'SELECT count(f.small + 1), count(f.big), count(*) FROM places p LEFT JOIN (FROM facts WHERE id % 7 = 9) f ON p.id = f.small',
    'SELECT count(*) FROM facts WHERE id NOT IN (SELECT id FROM nothing)',
    'SELECT count(*), sum(id), min(city), avg(id), median(id) FROM nothing',
    'SELECT city, rank() OVER (ORDER BY id), sum(id) OVER (ROWS 1 PRECEDING), median(id) OVER () FROM nothing ORDER BY city',
  ],
  groups: GROUP_KEYS.map(
    (keys) => `SELECT count(*), sum(n * n), sum(total), sum(exact), max(least), sum(cities) FROM (
      SELECT count(*) AS n, sum(big) AS total, sum(price * wide) AS exact, min(note) AS least, count(DISTINCT city) AS cities FROM facts GROUP BY ${keys})`,
  ),
  aggregates: [
    'SELECT sum(big), sum(huge), avg(big), avg(price), min(huge), max(ratio), min(ratio), var_samp(small), stddev_pop(wide) FROM facts',
    'SELECT late, sum(DISTINCT tiny), count(*) FILTER (WHERE tiny > 200), max(city) FILTER (WHERE id < 9), median(small) FROM facts GROUP BY late',
    'SELECT late, corr(small, wide), regr_intercept(price, tiny), regr_count(big, small), covar_samp(id, NULL) FROM facts GROUP BY late',
    'SELECT corr(id, id), regr_count(id, id), arg_max(city, id), count_if(id > 0), approx_count_distinct(id) FROM nothing',
    'SELECT late, arg_max(city, wide), arg_min(note, huge), arg_max_null(small, id), arg_min_null(city, wide), count_if(small > 0) FROM facts GROUP BY late',
    "SELECT arg_max(id, note || id), arg_min(ratio, id) FILTER (WHERE city = 'cité 2'), arg_max_null(id, NULL::INTEGER) FROM facts",
    'SELECT late, quantile_disc(note, 0.3), quantile_cont(price, 0.999), median(ratio), mad(wide), quantile_disc(tiny, 0) FROM facts GROUP BY late',
    'SELECT median(big), quantile_cont(wide, 0.1), quantile_cont(wide, 0.9), quantile_disc(wide, 1), sum(wide), median(moment), quantile_disc(day, -0.2), quantile_disc(huge, 0.4) FROM facts',
    'SELECT late, median(id), median(DISTINCT tiny), median(price) FILTER (WHERE id < 3), mad(price), quantile_disc(ratio, 0.999), median(tiny > 0) FROM facts GROUP BY late',
    'SELECT sum(a), sum(b), count(c) FROM (SELECT median(wide) AS a, mad(tiny) AS b, quantile_disc(late, 0.5) AS c FROM facts GROUP BY small % 5000)',
    "SELECT late, md5(string_agg(note, '—' ORDER BY wide DESC, id)), md5(string_agg(city ORDER BY wide DESC, id)), last(id ORDER BY wide DESC, id) FROM facts GROUP BY late",
    "SELECT tiny, md5(string_agg(left(note, id % 3), '')), string_agg(city) FILTER (WHERE id < 99), length(string_agg(DISTINCT city)) FROM facts GROUP BY tiny",
    "SELECT string_agg(city, '-'), string_agg(city, '-' ORDER BY id), quantile_cont(id, 0.5) FROM nothing",
    'SELECT late, first(note ORDER BY wide DESC, id), last(city ORDER BY small NULLS FIRST, id), any_value(small ORDER BY id) FROM facts GROUP BY late',
  ],
  'recursions that run as one pipeline, and their near misses': [
    'SELECT n + 1, left(s || n, 30) FROM r WHERE n < 40',
    'SELECT n + 1, s FROM r WHERE n < (SELECT max(zone) FROM places)',
    'SELECT n + 1, s FROM r WHERE n < (SELECT max(id) FROM nothing)',
    'SELECT n + 1, coalesce(p.city, s) FROM r LEFT JOIN places p ON p.id BETWEEN n * 3 AND n * 3 + 2 WHERE n < 9',
    'SELECT n + 1, p.city FROM r JOIN places p ON p.id = n * 3',
    'SELECT n + 1, s FROM r WHERE NOT EXISTS (FROM places WHERE zone < n - 3)',
    'SELECT n + i, s FROM r, range(3, 5) t(i) WHERE n < 4',
    'SELECT max(n) + 1, min(s) FROM r HAVING max(n) < 9',
  ].flatMap((step) =>
    ['UNION ALL', 'UNION'].map(
      (union) => `WITH RECURSIVE r(n, s) AS (SELECT id % 3 + 1, note FROM facts WHERE id < 9000 ${union} ${step})
        SELECT count(*), sum(n), max(s), sum(length(s)) FROM r`,
    ),
  ),
  sorts: SORT_KEYS.flatMap((keys) => [
    `SELECT id FROM facts ORDER BY ${keys}, id LIMIT 30`,
    `SELECT id FROM facts ORDER BY ${keys}, id DESC LIMIT 20 OFFSET 5000`,
    `SELECT sum(id * place) FROM (SELECT id, row_number() OVER (ORDER BY ${keys}, id) AS place FROM facts)`,
  ]),
  'thresholds of a sort with a limit': [
    'SELECT f.id, p.zone FROM facts f LEFT JOIN places p ON f.id = p.id ORDER BY f.id DESC LIMIT 5',
    'SELECT f.id, p.sparse FROM places p RIGHT JOIN facts f ON f.tiny = p.zone ORDER BY p.zone DESC NULLS FIRST, 1, 2 LIMIT 5',
    'SELECT id FROM facts ORDER BY late NULLS FIRST, id DESC LIMIT 5',
    'SELECT id FROM facts ORDER BY late DESC, id DESC LIMIT 5000',
    'SELECT n FROM (SELECT wide AS n FROM facts UNION ALL SELECT id FROM facts) ORDER BY n LIMIT 7',
  ],
  'aggregates over whole partitions': [
    '',
    'PARTITION BY city',
    'PARTITION BY ratio, late',
    'PARTITION BY small ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING',
  ].map(
    (
      window,
    ) => `SELECT sum(a * id), count(a), sum(b * id), max(c), count(DISTINCT c), sum(length(d) * id), sum(e) FROM (
      SELECT id, median(wide) FILTER (WHERE id % 3 = 0) OVER w AS a, count(DISTINCT tiny) OVER w AS b, quantile_disc(note, 0.5) OVER w AS c,
        string_agg(city, '') FILTER (WHERE id < 90) OVER w AS d, first(id ORDER BY wide, id) OVER w AS e
      FROM facts WHERE id < 12000 OR id > 69000 WINDOW w AS (${window}))`,
  ),
  windows: FRAMES.map(
    (frame) => `SELECT sum(a * id), sum(b), count(DISTINCT c), sum(d), sum(e), sum(f), sum(g) FROM (
      SELECT id, sum(small) OVER w AS a, count(city) OVER w AS b, max(note) OVER w AS c, var_pop(tiny) OVER w AS d, count(DISTINCT day) OVER w AS e,
        covar_pop(tiny, small) OVER w AS f, arg_max(small, wide) OVER w AS g
      FROM facts WHERE id < 12000 WINDOW w AS (PARTITION BY city ${frame}))`,
  ),
};

const [caraway, duckdb] = await Promise.all([openCaraway(), openDuckDb()]);
await Promise.all([caraway.execute(SETUP), duckdb.execute(SETUP)]);

afterAll(() => Promise.all([caraway.close(), duckdb.close()]));

describe.each(Object.entries(QUERIES))('%s', (_, queries) => {
  it.each(queries)('%s', async (query) => {
    await duckdb.query(query);
    expect(await compareEngines(query, caraway, duckdb)).toBeUndefined();
  });
});
