import { type Dispatch, type SetStateAction, useLayoutEffect, useState } from 'react';
import type { Filters } from '../model/filters.ts';
import { filtersFromJson, filtersToJson } from '../model/saved-filters.ts';
import { keyOf, type Source } from '../model/source.ts';

const storageKey = (source: Source) => `caraway-dashboard:filters:${keyOf(source)}`;

/**
 * A table's filters, which last as long as the browser's tab. They are not in the address, since a drag changes them
 * more often than Safari lets a page change that.
 */
export function useFilters(source: Source): [Filters, Dispatch<SetStateAction<Filters>>] {
  const [filters, setFilters] = useState(() => {
    try {
      return filtersFromJson(source, sessionStorage.getItem(storageKey(source)) ?? '[]');
    } catch {
      return new Map() as Filters;
    }
  });

  useLayoutEffect(() => {
    try {
      sessionStorage.setItem(storageKey(source), filtersToJson(source, filters));
    } catch {
      // Where the browser refuses, they last as long as the page.
    }
  }, [source, filters]);

  return [filters, setFilters];
}
