import { open } from '@caraway/client';
import { expect, test } from 'vitest';
import { catalogQuery, sourcesOf } from './source.ts';
import { profileQuery, suggestTiles } from './suggest.ts';
import { titleOf } from './tile.ts';

test('identifiers are not added up, and neither unique text nor a column of zeros is charted', async () => {
  const db = await open();
  const rowsOf = async (query) => (await db.query(query, [], { rowMode: 'array' })).rows;
  await db.query(`
    CREATE TABLE orders AS
    SELECT n AS orderId, n % 7 AS store_id, 'note ' || n AS note, DATE '2025-01-01' + (n // 4)::INTEGER AS placed,
           n % 13 + 0.5 AS unit_cost, n % 50 AS order_total, if(n = 3, 9, 0) AS refund, 'NOK' AS currency
    FROM range(200) t(n)`);
  const [source] = sourcesOf(await rowsOf(catalogQuery));
  const [profile] = await rowsOf(profileQuery(source));
  await db.close();

  expect(suggestTiles(source, profile).map((tile) => `${tile.view.kind} ${tile.width}: ${titleOf(tile)}`)).toEqual([
    'figure 3: Rows',
    'figure 3: Order total',
    'figure 3: Average unit cost',
    'figure 3: Average refund',
    'series 12: Order total by placed',
    'histogram 4: Order total',
    'histogram 4: Unit cost',
    'ranking 4: Store id',
    'rows 12: Details',
  ]);
});
