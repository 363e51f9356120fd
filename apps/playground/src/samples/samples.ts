import { fetchSample } from '@caraway/app-shared/loading.ts';
import { CarawayError, type Connection, sql } from '@caraway/client';

interface Sample {
  readonly table: string;
  /** The build copies these files from the vega-datasets package. */
  readonly url: URL;
  readonly source: { readonly name: string; readonly url: string };
  /** Names that are easier to type, by the file's own. */
  readonly renames?: Readonly<Record<string, string>>;
  readonly indexed?: readonly string[];
}

export const samples: readonly Sample[] = [
  {
    table: 'birdstrikes',
    url: new URL('../../../../node_modules/vega-datasets/data/birdstrikes.csv', import.meta.url),
    source: { name: 'FAA Wildlife Strike Database', url: 'https://wildlife.faa.gov' },
    renames: {
      'Airport Name': 'airport',
      'Aircraft Make Model': 'aircraft',
      'Effect Amount of damage': 'damage',
      'Flight Date': 'flight_date',
      'Aircraft Airline Operator': 'airline',
      'Origin State': 'state',
      'Phase of flight': 'phase',
      'Wildlife Size': 'size',
      'Wildlife Species': 'species',
      'Time of day': 'time_of_day',
      'Cost Other': 'other_cost',
      'Cost Repair': 'repair_cost',
      'Cost Total $': 'cost',
      'Speed IAS in knots': 'knots',
    },
  },
  {
    table: 'seattle_weather',
    url: new URL('../../../../node_modules/vega-datasets/data/seattle-weather.csv', import.meta.url),
    source: { name: 'NOAA', url: 'https://www.ncdc.noaa.gov/cdo-web/datatools/records' },
  },
  {
    table: 'flight_delays',
    url: new URL('../../../../node_modules/vega-datasets/data/flights-200k.arrow', import.meta.url),
    source: { name: 'Bureau of Transportation Statistics', url: 'https://www.transtats.bts.gov' },
    renames: { time: 'departure_hour' },
    indexed: ['delay', 'distance'],
  },
];

const duplicateTable = '42P07';

/** A table that has the sample's name is left as it is. */
export async function loadSample(
  connection: Connection,
  { table, url, renames = {}, indexed = [] }: Sample,
): Promise<void> {
  const name = sql.identifier;
  const file = await fetchSample(url);
  try {
    await connection.transaction(async (tx) => {
      await tx.import(table, file, { ifExists: 'error' });
      for (const [from, to] of Object.entries(renames)) {
        await tx.query(sql`ALTER TABLE ${name(table)} RENAME COLUMN ${name(from)} TO ${name(to)}`);
      }
      for (const column of indexed) {
        await tx.query(sql`CREATE INDEX ${name(`${table}_by_${column}`)} ON ${name(table)} (${name(column)})`);
      }
    });
  } catch (error) {
    if (!(error instanceof CarawayError && error.code === duplicateTable)) throw error;
  }
}
