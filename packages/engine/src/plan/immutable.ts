/** Caching, searching and copying what never changes. */
import type { Column } from './expression.ts';

/** Caches a function of an immutable node. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const cache = new WeakMap<K, V>();
  return (key) => {
    let value = cache.get(key);
    if (value === undefined) {
      value = compute(key);
      cache.set(key, value);
    }
    return value;
  };
}

/** Like `map`, but gives back the same array if every item is the same. */
export function mapSame<T>(items: readonly T[], change: (item: T, index: number) => T): readonly T[] {
  let changed: T[] | undefined;
  for (let index = 0; index < items.length; index++) {
    const item = change(items[index], index);
    if (item === items[index]) continue;
    changed ??= items.slice();
    changed[index] = item;
  }
  return changed ?? items;
}

/** The items with equal keys, in the order of their first ones. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

export type Holder = { readonly column: Column };

/** Up to this many items, a search is faster than a map. */
const SHORT_LIST = 32;
const holdersById = memoize((items: readonly Holder[]) => new Map(items.map((item) => [item.column.id, item])));

/** The projection, call or scanned column that defines the column with this id. */
export function findColumn<T extends Holder>(items: readonly T[], id: number): T | undefined {
  if (items.length > SHORT_LIST) return holdersById(items).get(id) as T | undefined;
  for (let index = 0; index < items.length; index++) if (items[index].column.id === id) return items[index];
  return undefined;
}

const positionsById = memoize((columns: readonly Column[]) => new Map(columns.map(({ id }, index) => [id, index])));

/** Where the column with this id is in a list, or −1. */
export function columnPosition(columns: readonly Column[], id: number): number {
  return positionsById(columns).get(id) ?? -1;
}

/** A copy with some fields replaced, or the node itself if they are the same. */
export function update<T extends object>(node: T, fields: Partial<T>): T {
  for (const key in fields) if (fields[key] !== node[key]) return { ...node, ...fields };
  return node;
}
