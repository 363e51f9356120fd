import { numberText } from '@caraway/app-shared/format.ts';
import { Problem } from '@caraway/app-shared/problem.tsx';
import type { Database } from '@caraway/client';
import { useCallback, useEffect, useState } from 'react';
import { flightsInFile, loadFlights } from './flights.ts';

type Loading =
  { readonly kind: 'loading'; readonly rows?: number } | { readonly kind: 'failed'; readonly error: unknown };

/** Stands in for the flights' dashboard until their view exists. */
export function FlightsLoader({ db }: { db: Database }) {
  const [loading, setLoading] = useState<Loading>({ kind: 'loading' });

  const load = useCallback(() => {
    setLoading({ kind: 'loading' });
    loadFlights(db, (rows) => setLoading({ kind: 'loading', rows })).catch((error) =>
      setLoading({ kind: 'failed', error }),
    );
  }, [db]);
  useEffect(load, [load]);

  if (loading.kind === 'failed') {
    return (
      <div className="notice">
        <Problem title="The flights could not be loaded" error={loading.error} showsPlace={false} />
        <button type="button" className="primary" onClick={load}>
          Try again
        </button>
      </div>
    );
  }
  return (
    <div className="notice">
      <h2>Loading three million flights</h2>
      <p>This happens once. They are kept in this browser, so the next visit needs no network.</p>
      <progress value={loading.rows} max={flightsInFile} aria-label="Flights loaded" />
      <p>{loading.rows === undefined ? 'Downloading 13 MB…' : `${numberText(loading.rows)} stored`}</p>
    </div>
  );
}

export function FlightsCredit() {
  return (
    <p className="credit">
      Flights from the <a href="https://www.transtats.bts.gov">U.S. Bureau of Transportation Statistics</a> and airports
      from the{' '}
      <a href="https://www.faa.gov/air_traffic/flight_info/aeronav/aero_data/NASR_Subscription/">
        Federal Aviation Administration
      </a>
      , by way of <a href="https://github.com/vega/vega-datasets">vega-datasets</a>. A flight is on time if it is less
      than 15 minutes late.
    </p>
  );
}
