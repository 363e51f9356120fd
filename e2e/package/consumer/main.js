import { deleteDatabase, open, sql } from 'caraway';

/** Opens, loads, queries and reopens. Parquet is there because its code is a chunk that the worker loads late. */
async function visit() {
  let db = await open('shop');
  await db.import('sales', new File(['city,paid\nOslo,10\nLima,5\nOslo,7\n'], 'sales.csv'));
  await db.import('copy', await db.export('SELECT * FROM sales', { format: 'parquet' }));
  await db.close();
  db = await open('shop');
  const { rows } = await db.query(sql`SELECT city, sum(paid) AS paid FROM copy WHERE paid > ${6} GROUP BY city`);
  await db.close();
  await deleteDatabase('shop');
  return JSON.stringify(rows);
}

visit()
  .catch((error) => `${error.code} ${error.message} ${error.hint}`)
  .then((text) => {
    document.querySelector('output').textContent = text;
  });
