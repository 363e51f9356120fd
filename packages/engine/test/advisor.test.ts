import { open } from '@caraway/client';
import { findMissingCompletion } from '@caraway/testkit/suites/advisor';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { mutations } from '../../sql/test/statements.ts';

const db = await open();
await db.exec(`
  CREATE TABLE sales (id INTEGER PRIMARY KEY, City VARCHAR, paid DECIMAL(10, 2), "unit price" DOUBLE, "order" INTEGER);
  CREATE TABLE cities (City VARCHAR, country VARCHAR);
  CREATE INDEX by_country ON cities (country);
  CREATE VIEW totals (place) AS SELECT city, sum(paid) AS total FROM sales GROUP BY city;
  CREATE SCHEMA old;
  CREATE TABLE old.returns (reason VARCHAR);
  CREATE TABLE t (a INTEGER, b INTEGER);
  CREATE LABEL march`);
afterAll(() => db.close());

/** `^` marks the cursor. */
const at = (marked) => [marked.replace('^', ''), marked.indexOf('^')];

async function offered(marked, ...kinds) {
  const { items } = await db.advisor.complete(...at(marked));
  return items
    .filter(({ kind }) => kinds.includes(kind))
    .map(({ insert }) => insert)
    .join(' ');
}

describe('complete', () => {
  test.each([
    ['select ^ from cities', 'City country'],
    ['select c.^ from sales s, cities c', 'City country'],
    ['select sum(pa^ from sales where (', 'paid'],
    ['select main.cities.^ from cities', 'City country'],
    ['select 1 from t where a in (select ^ from cities)', 'City country a b'],
    ['select ^ from t where a in (select city from cities)', 'a b'],
    ['select d.^ from (select a as x, nonsense y, * from t, missing where where) d', 'x y a b'],
    ['select d.^ from (select a b c from t) d (e)', 'e'],
    ['with w (x) as (from t), v as (select w.*, 1 z from w) select ^ from v', 'x b z'],
    ['with unused as (select ^ from t) select 1', 'a b'],
    ['with recursive r (n) as (select 1 union all select ^ from r', 'n'],
    ['select ^ from totals', 'place total'],
    ['select a as x, ^, b as y from t', 'a b x'],
    ['select a as x from t order by ^', 'x a b'],
    ['select a as x from t union select 1 order by ^', 'x'],
    ['select * from t join cities on ^ join sales on true', 'a b City country'],
    ['select * from sales join cities using (^', 'City'],
    ['select * from t, lateral (select t.^', 'a b'],
    ['select * exclude (^) from t', 'a b'],
    ['select case when a > 1 then ^ from t', 'a b'],
    ['select rank() over (partition by ^ from t', 'a b'],
    ['select * from t where 1 < a < ^', 'a b'],
    ['select * from t where a = any (^)', 'a b'],
    ['select ^from t', 'a b'],
    ['select a as ^ from t', ''],
    ['selec (; select ^ from t; nonsense )', 'a b'],
    ['create table n (x int); alter table n add y int; select ^ from n', 'x y'],
    ['insert into t (a, ^', 'a b'],
    ['insert into t select ^ from cities', 'City country'],
    ['insert into t values (1, 2) on conflict do update set a = excluded.^', 'a b'],
    ['update t set ^', 'a b'],
    ['update t set a = c.^ from cities c', 'City country'],
    ['delete from t x using cities returning x.^', 'a b'],
    ['merge into t using cities c on true when matched and c.^', 'City country'],
    ['merge into t using cities c on true when not matched then insert (^', 'a b'],
    ['create index i on t (^', 'a b'],
    ['create table n (x int, check (^', 'x'],
    ['create view v as select ^ from t', 'a b'],
    ['alter table t drop column ^', 'a b'],
    ['explain select ^ from t', 'a b'],
  ])('columns: %s', async (marked, expected) => {
    expect(await offered(marked, 'column', 'alias')).toBe(expected);
  });

  test.each([
    ['with Top as (select 1) select * from t^', 'table', 'top t'],
    ['select * from old.^', 'table', 'returns'],
    ['select * from o^', 'schema', 'old'],
    ['select * from information_schema.colu^', 'view', 'columns'],
    ['select ^ from sales S, cities', 'table', 'S cities'],
    ['drop view ^', 'view', 'totals'],
    ['drop view ^', 'table', ''],
    ['drop index by^', 'index', 'by_country'],
    ['drop label ^', 'label', 'march'],
    ['set lock^', 'setting', 'lock_timeout'],
    ['select a::var^', 'type', 'varchar'],
    ['select sum(a) over ^ from t window w as ()', 'window', 'w'],
    ['select * from gen^', 'function', 'generate_series'],
    ['select COAL^', 'function', 'COALESCE'],
    ['select ^ from t', 'star', '*'],
    ['select t.^ from t', 'star', '*'],
    ['select a + ^ from t', 'star', ''],
    ['select a from t where ^', 'star', ''],
    ['select a from t group ^', 'keyword', 'BY'],
    ['select a from t left ^', 'keyword', 'JOIN OUTER'],
    ['select a, , from t wh^', 'keyword', 'where'],
    ['select t.^ from t', 'keyword', ''],
    ['Sel^', 'keyword', 'SELECT'],
  ])('%s offers as a %s: %s', async (marked, kind, expected) => {
    expect(await offered(marked, kind)).toBe(expected);
  });

  test.each([
    ['select ci^ty from sales', 'ci', 'city'],
    ['select CI^ from sales', 'CI', 'CITY'],
    ['select cI^ from sales', 'cI', 'City'],
    ['select un^ from sales', 'un', '"unit price"'],
    ['select s.or^ from sales s', 'or', '"order"'],
    ['select "ci^ from sales', '"ci', '"City"'],
    ['select "unit p^rice", "order" from sales', '"unit p', '"unit price"'],
    ['select "ci^, "order" from sales', '"ci', '"City"'],
  ])('%s replaces %s with %s', async (marked, replaced, insert) => {
    const completions = await db.advisor.complete(...at(marked));
    expect([completions.replaced, completions.items[0].insert]).toEqual([replaced, insert]);
  });

  test('columns come with their types, and functions with their signatures', async () => {
    const first = async (marked) => (await db.advisor.complete(...at(marked))).items[0];
    expect(await first('select pai^ from sales')).toEqual({
      label: 'paid',
      insert: 'paid',
      kind: 'column',
      detail: 'DECIMAL(10,2)',
    });
    expect((await first('select uppe^')).detail).toBe('upper(VARCHAR) → VARCHAR');
  });

  test.each(["select 'a^b'", 'select 1 -- ^', 'select /* ^ */ 1', 'select 12^'])('nothing in %s', async (marked) => {
    expect(await db.advisor.complete(...at(marked))).toEqual({ replaced: '', items: [] });
  });

  test('a cursor outside the text is refused', async () => {
    await expect(db.advisor.complete('select', 7)).rejects.toMatchObject({ code: '22023' });
  });

  test('the real name is offered at every cursor, whether or not the rest is there', async () => {
    const text = `with big as (select city, sum(paid) total from sales group by city)
      select c.country, max(total) as best from big b join cities c on c.city = b.city
      where exists (select * from sales where paid > b.total) group by country order by best`;
    expect(await findMissingCompletion(db.advisor, text)).toBeUndefined();
  });
});

describe('names', () => {
  test.each([
    ['select ci^ty from sales', ['main', 'sales', 'City']],
    ['select s.paid^ from sales s', ['main', 'sales', 'paid']],
    ['select ^s.paid from sales s', ['main', 'sales']],
    ['select * from old.ret^urns', ['old', 'returns']],
    ['select x^ from (select paid as x from sales)', ['main', 'sales', 'paid']],
    ['select tot^al from totals', ['main', 'totals', 'total']],
    ['select (select pai^d from t) from sales where', ['main', 'sales', 'paid']],
    ['update t set a^ = 1', ['main', 't', 'a']],
    ['select no^pe from sales', null],
    ['sel^ect 1', null],
  ])('%s', async (marked, expected) => {
    expect(await db.advisor.qualifiedName(...at(marked))).toEqual(expected);
  });

  test.each([
    ['select pa^id from sales', { start: 7, end: 11, kind: 'column', detail: 'DECIMAL(10,2)' }],
    ['select avg(a) as me^an from t', { kind: 'alias', detail: 'DOUBLE' }],
    ['select n^ from (select count(*) n from t union all select 1e0)', { detail: 'DOUBLE' }],
    ['select * from t^', { kind: 'table', detail: 'a INTEGER\nb INTEGER' }],
    ['select * from tot^als', { kind: 'view', detail: 'place VARCHAR\ntotal DECIMAL(38,2)' }],
    ['select upp^er(city) from sales', { kind: 'function', detail: 'upper(VARCHAR) → VARCHAR' }],
  ])('hover: %s', async (marked, expected) => {
    expect(await db.advisor.hover(...at(marked))).toMatchObject(expected);
  });
});

describe('validate', () => {
  test.each([
    '',
    'select city from sales where id = ?; -- done',
    'create table n (k int primary key, v int check (v > 0)); insert into n values (1, 2) on conflict do nothing returning v',
    'create schema s; create view s.v as from t; alter table t rename b to c; select c from t; drop schema s cascade',
    'drop table if exists nope; alter table if exists nope rebuild; set error_max = 1',
  ])('accepts %j, and runs none of it', async (text) => {
    expect(await db.advisor.validate(text)).toEqual([]);
    expect(await offered('select ^ from t, n', 'column')).toBe('a b');
  });

  test.each([
    ['select cty from sales', '42703', 'cty', 'Did you mean "City"?'],
    ['select * from sale', '42P01', 'sale', 'Did you mean "sales"?'],
    ['select uper(city) from sales', '42883', 'uper', 'Did you mean "upper"?'],
    ['select upper(id, 1) from sales', '42883', 'upper(id, 1)', 'upper(VARCHAR) → VARCHAR'],
    ['selct 1', '42601', 'selct', 'Did you mean SELECT'],
    ['drop table t; select a from t', '42P01', 't', 'does not exist'],
    ['create table t (a int)', '42P07', 't', 'already exists'],
    ['create index i on sales (pad)', '42703', 'pad', 'Did you mean "paid"?'],
    ['delete from t returning c', '42703', 'c', 'does not exist'],
    ['set eror_max = 1', '42704', 'eror_max', 'Did you mean "error_max"?'],
  ])('%s', async (text, code, place, message) => {
    const [found, ...others] = await db.advisor.validate(text);
    expect([found.code, text.slice(found.position.start, found.position.end), others]).toEqual([code, place, []]);
    expect(found.message).toContain(message);
  });

  test('reports each statement of a script, at its line', async () => {
    const found = await db.advisor.validate('select (;\nselect 1;\nselect nope');
    expect(found.map(({ code, position }) => [code, position.line])).toEqual([
      ['42601', 1],
      ['42703', 3],
    ]);
  });
});

test('answers for any text at any cursor', async () => {
  const property = fc.asyncProperty(mutations, fc.nat(), fc.boolean(), async (whole, position, isCut) => {
    const cursor = position % (whole.length + 1);
    const text = isCut ? whole.slice(0, cursor) : whole;
    const { replaced } = await db.advisor.complete(text, cursor);
    expect(text.slice(0, cursor).endsWith(replaced)).toBe(true);
    expect((await db.advisor.hover(text, cursor))?.start ?? 0).toBeLessThanOrEqual(cursor);
    for (const found of await db.advisor.validate(text)) expect(found.position.end).toBeLessThanOrEqual(text.length);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
