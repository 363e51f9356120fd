import { CarawayError, type Database } from '@caraway/client';

/** The build copies these files from the vega-datasets package. */
export const samples = [
  {
    table: 'birdstrikes',
    url: new URL('../../../node_modules/vega-datasets/data/birdstrikes.csv', import.meta.url),
    source: { name: 'FAA Wildlife Strike Database', url: 'https://wildlife.faa.gov' },
  },
  {
    table: 'seattle_weather',
    url: new URL('../../../node_modules/vega-datasets/data/seattle-weather.csv', import.meta.url),
    source: { name: 'NOAA', url: 'https://www.ncdc.noaa.gov/cdo-web/datatools/records' },
  },
];

export const examples = [
  {
    title: 'The costliest birds',
    text: `SELECT "Wildlife Species" AS species,
       count(*) AS strikes,
       sum("Cost Total $") AS dollars,
       round(avg("Speed IAS in knots")) AS knots
FROM birdstrikes
GROUP BY species
ORDER BY dollars DESC, species
LIMIT 20;`,
  },
  {
    title: 'Strikes by phase of flight',
    text: `SELECT "Phase of flight" AS phase,
       count(*) AS strikes,
       sum(CASE WHEN "Time of day" = 'Night' THEN 1 ELSE 0 END) AS at_night
FROM birdstrikes
GROUP BY phase
ORDER BY strikes DESC;`,
  },
  {
    title: 'Seattle’s wettest months',
    text: `SELECT year(date) AS year, month(date) AS month,
       round(sum(precipitation), 1) AS millimetres,
       max(temp_max) AS warmest
FROM seattle_weather
GROUP BY 1, 2
ORDER BY millimetres DESC
LIMIT 12;`,
  },
];

const duplicateTable = '42P07';

/** A table that has a sample's name is left as it is. */
export async function loadSamples(db: Database): Promise<void> {
  for (const { table, url } of samples) {
    await db.import(table, url, { ifExists: 'error' }).catch((error) => {
      if (!(error instanceof CarawayError && error.code === duplicateTable)) throw error;
    });
  }
}
