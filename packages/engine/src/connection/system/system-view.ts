import type { VirtualTable } from '../../catalog/catalog.ts';
import type { Directory } from '../../catalog/directory.ts';
import type { PageReader } from '../../storage/pages/page.ts';
import type { Label } from '../../storage/pages/store.ts';
import type { SqlType } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import type { Settings } from '../settings.ts';

export interface SystemState {
  readonly directory: Directory;
  readonly pages: PageReader;
  readonly labels: readonly Label[];
  readonly settings: Settings;
}

export interface SystemView extends Pick<VirtualTable, 'schema' | 'name' | 'columns'> {
  rows(state: SystemState): Promise<Value[][]>;
}

type ColumnDefinitions<Item> = Readonly<Record<string, readonly [SqlType, (item: Item) => Value | undefined]>>;

/** Defines a view by its items, and then by each column's type and value for an item. */
export function systemView<Item>(
  qualifiedName: `${string}.${string}`,
  items: (state: SystemState) => readonly Item[] | Promise<readonly Item[]>,
): { withColumns(columns: ColumnDefinitions<Item>): SystemView } {
  const [schema, name] = qualifiedName.split('.');
  return {
    withColumns: (columns) => ({
      schema,
      name,
      columns: Object.entries(columns).map(([column, [type]]) => ({ name: column, type })),
      rows: async (state) =>
        (await items(state)).map((item) => Object.values(columns).map(([, value]) => value(item) ?? null)),
    }),
  };
}
