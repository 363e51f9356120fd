import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expressions, statements } from '../../test/statements.ts';
import { format } from '../index.ts';
import { scan } from '../parser/lexer.ts';

function tokensOf(text) {
  const found = [];
  scan(text, ({ text: keyword, category, value, start, end }) => {
    found.push(category.quoted ? text.slice(start, end) : keyword || value.toLowerCase());
  });
  return found;
}

test('lays out clauses, lists, conditions, joins and subqueries', () => {
  const text = `with recent as (select * from sales where year>=2024) select City,year,sum(paid*(1-discount))::int as net,
    count(*)filter(where paid<>0) paying,extract(month from day) from recent r left join cities c using(city)
    where exists(select 1 from visits v where v.city=r.city) and (paid between -1 and ? or city like 'A%')
    group by all order by net desc limit 10;drop table t`;
  expect(format(text)).toBe(`WITH recent AS (SELECT * FROM sales WHERE year >= 2024)
SELECT
  City,
  year,
  sum(paid * (1 - discount))::INT AS net,
  count(*) FILTER (WHERE paid <> 0) paying,
  EXTRACT(MONTH FROM day)
FROM recent r
LEFT JOIN cities c USING (city)
WHERE
  EXISTS (SELECT 1 FROM visits v WHERE v.city = r.city)
  AND (paid BETWEEN -1 AND ? OR city LIKE 'A%')
GROUP BY ALL
ORDER BY net DESC
LIMIT 10;

DROP TABLE t`);
});

test('keeps each comment by the line that it is about', () => {
  const text = '-- Totals\nselect a, -- the key\n/* old */ b from t\n-- only some\nwhere c; -- done\n-- the end';
  expect(format(text)).toBe(`-- Totals
SELECT
  a, -- the key
  /* old */ b
FROM t
-- only some
WHERE c; -- done

-- the end`);
});

test('takes a width and a case', () => {
  expect(format('SELECT Abc, Def', { width: 10, keywordCase: 'lower' })).toBe('select\n  Abc,\n  Def');
});

test('refuses a script that does not parse', () => {
  expect(() => format('select 1; select (')).toThrow(expect.objectContaining({ code: '42601' }));
});

test('changes no token and loses no comment, wherever it stands', () => {
  const comments = fc.array(fc.tuple(fc.nat(), fc.constantFrom('-- c\n', '\n-- d\n', '/* e */', '\n/* f\n*/\n')));
  const scripts = fc.oneof(
    fc.constantFrom(...statements),
    expressions.map((text) => `select ${text};`),
  );
  const property = fc.property(scripts, comments, fc.nat(100), (script, added, width) => {
    const starts = [script.length];
    scan(script, ({ start }) => starts.push(start));
    const insertions = added.map(([at, comment]) => [starts[at % starts.length], comment]).sort(([a], [b]) => b - a);
    const text = insertions.reduce(
      (whole, [at, comment]) => `${whole.slice(0, at)} ${comment}${whole.slice(at)}`,
      script,
    );
    expect(tokensOf(format(text, { width }))).toEqual(tokensOf(text));
    const tidy = format(script, { width });
    expect(format(tidy, { width })).toBe(tidy);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});
