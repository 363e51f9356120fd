import { type CarawayError, type Connection, type Fragment, sql } from '@caraway/client';
import type { TableName } from './source.ts';
import { parseTiles, type Tile } from './tile.ts';

export type Edit = (tiles: readonly Tile[]) => readonly Tile[];

const rowOf = ({ schema, table }: TableName) => sql`WHERE table_schema = ${schema} AND table_name = ${table}`;

export const layoutQuery = (name: TableName): Fragment => sql`SELECT tiles FROM dashboard.layouts ${rowOf(name)}`;

/** The first edit makes it, so that looking at a table writes nothing. */
const createLayouts = `
  CREATE SCHEMA IF NOT EXISTS dashboard;
  CREATE TABLE IF NOT EXISTS dashboard.layouts (
    table_schema VARCHAR, table_name VARCHAR, tiles VARCHAR NOT NULL, PRIMARY KEY (table_schema, table_name)
  )`;

/** Whether `layoutQuery` failed only because there is no such schema or table yet. */
export const lacksLayouts = (error?: CarawayError) => error?.code === '3F000' || error?.code === '42P01';

/** Applies the edit to what is stored now, or else to `suggested`, so that edits from two tabs both count. */
export function editLayout(db: Connection, name: TableName, suggested: readonly Tile[], edit: Edit): Promise<void> {
  return db.transaction(async (tx) => {
    // The first statement writes, so that no other writer can come between the read and the change.
    await tx.exec(createLayouts);
    const { rows } = await tx.query<{ tiles: string }>(
      sql`DELETE FROM dashboard.layouts ${rowOf(name)} RETURNING tiles`,
    );
    const tiles = edit(rows.length > 0 ? parseTiles(rows[0].tiles) : suggested);
    await tx.query(sql`INSERT INTO dashboard.layouts VALUES (${name.schema}, ${name.table}, ${JSON.stringify(tiles)})`);
  });
}

export async function resetLayout(db: Connection, name: TableName): Promise<void> {
  await db.query(sql`DELETE FROM dashboard.layouts ${rowOf(name)}`);
}

export const removing =
  (id: string): Edit =>
  (tiles) =>
    tiles.filter((tile) => tile.id !== id);

export const placing =
  (tile: Tile, index: number): Edit =>
  (tiles) =>
    removing(tile.id)(tiles).toSpliced(index, 0, tile);

export const moving =
  (id: string, target: (index: number) => number): Edit =>
  (tiles) => {
    const index = tiles.findIndex((tile) => tile.id === id);
    return index < 0 ? tiles : placing(tiles[index], Math.max(0, target(index)))(tiles);
  };

/** A new tile goes before the tables of rows that end a dashboard. */
export const saving =
  (tile: Tile): Edit =>
  (tiles) => {
    const index = tiles.findIndex(({ id }) => id === tile.id);
    return placing(tile, index >= 0 ? index : tiles.findLastIndex(({ view }) => view.kind !== 'rows') + 1)(tiles);
  };
