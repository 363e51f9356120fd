import type { Database } from '@caraway/client';
import { useLiveQuery } from '@caraway/client/react';
import { useMemo } from 'react';
import { lacksLayouts, layoutQuery } from '../model/layouts.ts';
import type { Source } from '../model/source.ts';
import { profileQuery, suggestTiles } from '../model/suggest.ts';
import { parseTiles, type Tile } from '../model/tile.ts';
import { flightTiles, isFlights } from '../sample/flights.ts';

interface Layout {
  /** Undefined while they are being read. */
  readonly tiles?: readonly Tile[];
  readonly isSaved: boolean;
  readonly error?: unknown;
}

/** The saved tiles, or the suggested ones until the first edit saves them. */
export function useLayout(db: Database, source: Source): Layout {
  const stored = useLiveQuery<{ tiles: string }>(db, layoutQuery(source));
  const json = stored.result?.rows[0]?.tiles;
  const isRead = stored.result !== undefined || lacksLayouts(stored.error);
  const needsProfile = isRead && json === undefined && !isFlights(source);
  const profile = useLiveQuery<number[]>(needsProfile ? db : undefined, profileQuery(source), [], { rowMode: 'array' });

  return useMemo(() => {
    if (!isRead) return { isSaved: false, error: stored.error };
    if (json !== undefined) return parsed(json);
    if (isFlights(source)) return { isSaved: false, tiles: flightTiles };
    return {
      isSaved: false,
      error: profile.error,
      tiles: profile.result && suggestTiles(source, profile.result.rows[0]),
    };
  }, [source, isRead, stored.error, json, profile.result, profile.error]);
}

function parsed(json: string): Layout {
  try {
    return { isSaved: true, tiles: parseTiles(json) };
  } catch (error) {
    return { isSaved: true, error };
  }
}
