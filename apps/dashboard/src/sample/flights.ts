import { fetchSample, withOwnConnection } from '@caraway/app-shared/loading.ts';
import type { Connection, Database } from '@caraway/client';
import { rowCount } from '../model/measure.ts';
import type { TableName } from '../model/source.ts';
import type { Tile, View } from '../model/tile.ts';

export const flights: TableName = { schema: 'main', table: 'us_flight_details' };

export const isFlights = ({ schema, table }: TableName) => schema === flights.schema && table === flights.table;

// The build copies these files from the vega-datasets package.
const flightsFile = new URL('../../../../node_modules/vega-datasets/data/flights-3m.parquet', import.meta.url);
const airportsFile = new URL('../../../../node_modules/vega-datasets/data/airports.csv', import.meta.url);

export const flightsInFile = 3_000_000;

const tables = [
  {
    name: 'us_airports',
    file: airportsFile,
    columns:
      'iata VARCHAR PRIMARY KEY, name VARCHAR, city VARCHAR, state VARCHAR, country VARCHAR, latitude DOUBLE, longitude DOUBLE',
  },
  {
    name: 'us_flights',
    file: flightsFile,
    columns:
      'date TIMESTAMP NOT NULL, delay INTEGER NOT NULL, distance INTEGER NOT NULL, origin VARCHAR NOT NULL, destination VARCHAR NOT NULL',
  },
];

/** A flight is on time, in the Bureau's statistics, if it is less than 15 minutes late. */
const detailsView = `
  CREATE OR REPLACE VIEW us_flight_details AS
  SELECT f.date, hour(f.date) AS hour,
         f.origin, o.city AS origin_city, o.state AS origin_state,
         f.destination, d.city AS destination_city, d.state AS destination_state,
         f.distance, f.delay, f.delay < 15 AS on_time
  FROM us_flights f
  LEFT JOIN us_airports o ON o.iata = f.origin
  LEFT JOIN us_airports d ON d.iata = f.destination`;

/** Makes whatever is missing of the sample. Each table is loaded whole or not at all. */
export async function loadFlights(db: Database, onRows: (rows: number) => void): Promise<void> {
  // Two tabs that open together must not both load it.
  await navigator.locks.request('caraway-dashboard-sample', () =>
    withOwnConnection(db, async (connection) => {
      for (const table of tables) await loadTable(connection, table, onRows);
      await connection.query(detailsView);
    }),
  );
}

async function loadTable(
  connection: Connection,
  { name, file, columns }: (typeof tables)[number],
  onRows: (rows: number) => void,
): Promise<void> {
  const found = await connection.query(
    "FROM information_schema.tables WHERE table_schema = 'main' AND table_name = ?",
    [name],
  );
  if (found.rowCount > 0) return;
  const contents = await fetchSample(file);
  await connection.transaction(async (tx) => {
    await tx.query(`CREATE TABLE ${name} (${columns})`);
    await tx.import(name, contents, { onProgress: ({ rows }) => file === flightsFile && onRows(rows) });
  });
}

const tile = (title: string, width: number, view: View): Tile => ({ id: title, title, width, view });

export const flightTiles: readonly Tile[] = [
  tile('Flights', 3, { kind: 'figure', measure: rowCount }),
  tile('On time', 3, { kind: 'figure', measure: { aggregate: 'share', column: 'on_time' } }),
  tile('Average delay', 3, { kind: 'figure', measure: { aggregate: 'avg', column: 'delay' }, unit: 'min' }),
  tile('Average distance', 3, { kind: 'figure', measure: { aggregate: 'avg', column: 'distance' }, unit: 'mi' }),
  tile('Flights over time', 8, { kind: 'series', column: 'date', measure: rowCount }),
  tile('From', 4, { kind: 'ranking', column: 'origin_city', measure: rowCount }),
  tile('Delay in minutes', 4, { kind: 'histogram', column: 'delay', measure: rowCount, low: -50, high: 150 }),
  tile('Hour of departure', 4, { kind: 'histogram', column: 'hour', measure: rowCount }),
  tile('To', 4, { kind: 'ranking', column: 'destination_city', measure: rowCount }),
  tile('Distance in miles', 4, { kind: 'histogram', column: 'distance', measure: rowCount }),
  tile('Average delay by hour', 4, {
    kind: 'histogram',
    column: 'hour',
    measure: { aggregate: 'avg', column: 'delay' },
  }),
  tile('State of departure', 4, { kind: 'ranking', column: 'origin_state', measure: rowCount }),
  tile('Details', 12, { kind: 'rows' }),
];
