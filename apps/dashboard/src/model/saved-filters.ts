/** A dashboard's filters as JSON. Each is saved with its column's type, and is dropped if that has changed. */
import type { Value } from '@caraway/client';
import type { Filter, Filters } from './filters.ts';
import { findColumn, type Source } from './source.ts';

type Saved = [column: string, type: string | undefined, filter: Filter];

/** JSON has no bigints, bytes, NaN or infinities. Rankings read exact values, so there is no Date. */
type Tagged = { bigint?: string; number?: string; bytes?: number[] };

function tag(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return { bigint: String(value) };
  if (typeof value === 'number' && !Number.isFinite(value)) return { number: String(value) };
  return value instanceof Uint8Array ? { bytes: [...value] } : value;
}

function untag(_key: string, value: Tagged | null): Value | Tagged {
  if (value?.bigint) return BigInt(value.bigint);
  if (value?.number) return Number(value.number);
  return value?.bytes ? Uint8Array.from(value.bytes) : value;
}

export function filtersToJson(source: Source, filters: Filters): string {
  const saved = [...filters].map(([column, filter]): Saved => [column, findColumn(source, column)?.type, filter]);
  return JSON.stringify(saved, tag);
}

export function filtersFromJson(source: Source, json: string): Filters {
  const saved: Saved[] = JSON.parse(json, untag);
  const fitting = saved.filter(([column, type]) => findColumn(source, column)?.type === type);
  return new Map(fitting.map(([column, , filter]) => [column, filter]));
}
