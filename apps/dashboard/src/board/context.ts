import type { Database, Fragment, ResultOptions } from '@caraway/client';
import { type LiveQuery, useLiveQuery } from '@caraway/client/react';
import { createContext, useContext, useLayoutEffect } from 'react';
import type { Filter, Filters } from '../model/filters.ts';
import type { Source } from '../model/source.ts';
import type { Activity } from './activity.ts';

/** What the tiles of one dashboard share. */
export interface BoardState {
  readonly db: Database;
  readonly source: Source;
  readonly filters: Filters;
  readonly activity: Activity;
  setFilter(column: string, filter: Filter | undefined): void;
}

export const BoardContext = createContext<BoardState | undefined>(undefined);

export function useBoard(): BoardState {
  const board = useContext(BoardContext);
  if (!board) throw new Error('A tile must be inside a board');
  return board;
}

/** A live query with rows as arrays. When the query changes the one before is cancelled, so the newest always wins. */
export function useTileQuery<Row>(query: Fragment, options?: ResultOptions): LiveQuery<Row> {
  const { db, activity } = useBoard();
  const live = useLiveQuery<Row>(db, query, [], { ...options, rowMode: 'array' });
  useLayoutEffect(() => (live.loading ? activity.begin() : undefined), [activity, live.loading]);
  return live;
}
