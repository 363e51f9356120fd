/** The use of indexes as EXPLAIN shows it. */
import { type IndexFilter, lookupsOf, type Search } from '../../plan/access.ts';
import type { Relation } from '../../plan/relation.ts';
import { describeColumn, describeList } from '../describe.ts';

/** The name of an operator that uses bitmaps. */
export function bitmapOperator(node: Relation): string | undefined {
  if (node.kind === 'aggregate') return node.indexCount && 'BitmapCount';
  if (node.kind !== 'scan' || !node.indexFilters) return undefined;
  const parts = node.indexFilters.flatMap(({ search }) => lookupsOf(search)).flatMap((lookup) => lookup.parts);
  return `${parts.some(({ kind }) => kind === 'join') ? 'BitmapStarScan' : 'BitmapScan'} ${node.table.name}`;
}

/** The share of its table's rows that a scan is expected to read; 1 for any other node. */
export function searchedShare(node: Relation): number {
  const filters = node.kind === 'scan' ? (node.indexFilters ?? []) : [];
  return filters.reduce((kept, { share }) => kept * share, 1);
}

/** The clause that ends the details of a node which uses bitmaps. */
export function describeIndexes(node: Relation): string {
  if (node.kind === 'scan' && node.indexFilters) return ` USING ${describeFilters(node.indexFilters)}`;
  const grouping = node.kind === 'aggregate' && node.indexCount?.grouping;
  return grouping ? ` USING ${grouping.index.name}` : '';
}

function describeFilters(filters: readonly IndexFilter[]): string {
  const searches = filters.map(({ search }) => search);
  return describeSearch(searches.length === 1 ? searches[0] : { kind: 'intersect', inputs: searches });
}

function describeSearch(search: Search): string {
  switch (search.kind) {
    case 'lookup': {
      const joined = search.parts.flatMap((part) => (part.kind === 'join' ? describeColumn(part.column) : []));
      return joined.length > 0 ? `${search.index.name} (join on ${joined.join(', ')})` : search.index.name;
    }
    case 'complement':
      return `NOT ${describeSearch(search.input)}`;
    default: {
      const inputs = search.inputs.map((input) =>
        'inputs' in input ? `(${describeSearch(input)})` : describeSearch(input),
      );
      return describeList(inputs, search.kind === 'union' ? ' OR ' : ' AND ');
    }
  }
}
