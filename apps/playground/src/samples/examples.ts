import type { View } from '../results/views.ts';

interface Example {
  readonly title: string;
  readonly topic: string;
  /** How its result is first shown. */
  readonly view: View;
  readonly text: string;
}

export const welcome: Example = {
  title: 'The costliest birds',
  topic: 'Grouping',
  view: 'table',
  text: `-- 10,000 collisions of aircraft with wildlife, as reported to the FAA.
SELECT species, count(*) AS strikes, sum(cost) AS dollars,
  round(avg(knots)) AS knots, arg_max(airport, cost) FILTER (WHERE cost > 0) AS worst_at
FROM birdstrikes
GROUP BY species
ORDER BY dollars DESC, species
LIMIT 20;`,
};

/** A click runs one, so it may write only to a table or a label of its own, and must give the same answer again. */
export const examples: readonly Example[] = [
  welcome,
  {
    title: 'Delays through the day',
    topic: 'Chart',
    view: 'chart',
    text: `-- 200,000 US flights of early 2001. Delays build up as the day goes on.
SELECT floor(departure_hour)::INTEGER AS hour, round(avg(delay), 1) AS minutes_late, count(*) AS flights
FROM flight_delays
WHERE departure_hour >= 5
GROUP BY ALL
ORDER BY hour;`,
  },
  {
    title: 'A needle in the flights',
    topic: 'Bitmaps',
    view: 'plan',
    text: `-- Each of these columns has a bitmap index. The plan combines their bitmaps,
-- and so reads only the rows that pass both tests.
SELECT delay, count(*) AS flights
FROM flight_delays
WHERE distance = 337 AND delay IN (60, 90, 120)
GROUP BY delay
ORDER BY delay;`,
  },
  {
    title: 'A moving average',
    topic: 'Windows',
    view: 'chart',
    text: `-- Seattle's daily high in °C, smoothed over the month around each day.
SELECT date, round(avg(temp_max) OVER around, 2) AS smoothed, temp_max
FROM seattle_weather
WINDOW around AS (ORDER BY date RANGE BETWEEN INTERVAL 15 DAY PRECEDING AND INTERVAL 15 DAY FOLLOWING)
ORDER BY date;`,
  },
  {
    title: 'Each state’s worst strike',
    topic: 'QUALIFY',
    view: 'table',
    text: `-- QUALIFY filters on a window function, with no subquery.
SELECT state, flight_date, species, cost,
  round(100 * cost / sum(cost) OVER (PARTITION BY state)) AS percent_of_state
FROM birdstrikes
QUALIFY row_number() OVER (PARTITION BY state ORDER BY cost DESC, flight_date, species) = 1
ORDER BY cost DESC, state;`,
  },
  {
    title: 'Refresh a summary',
    topic: 'MERGE',
    view: 'table',
    text: `-- A summary that was last built in the middle of 1999…
CREATE OR REPLACE TABLE example_summary AS
SELECT year(flight_date) AS year, count(*) AS strikes, 'kept' AS change
FROM birdstrikes WHERE flight_date < DATE '1999-07-01' GROUP BY ALL;

-- …is brought up to date by one statement.
MERGE INTO example_summary AS summary
USING (SELECT year(flight_date) AS year, count(*) AS strikes FROM birdstrikes GROUP BY ALL) AS fresh
ON summary.year = fresh.year
WHEN MATCHED AND summary.strikes <> fresh.strikes THEN UPDATE SET strikes = fresh.strikes, change = 'updated'
WHEN NOT MATCHED THEN INSERT VALUES (fresh.year, fresh.strikes, 'inserted');

SELECT * FROM example_summary ORDER BY year DESC;`,
  },
  {
    title: 'Look back past a DELETE',
    topic: 'Labels',
    view: 'table',
    text: `-- A label names the database as it is now, without copying it.
RESET label;
CREATE OR REPLACE TABLE example_days AS FROM seattle_weather;
CREATE OR REPLACE LABEL example_before;
DELETE FROM example_days WHERE weather = 'rain';

-- The rain is gone from the first result, and back in the second.
SELECT weather, count(*) AS days FROM example_days GROUP BY ALL ORDER BY days DESC;
SET label = 'example_before';
SELECT weather, count(*) AS days FROM example_days GROUP BY ALL ORDER BY days DESC;`,
  },
  {
    title: 'A million rows',
    topic: 'Grid',
    view: 'table',
    text: `-- Drag the scroll bar, or click a cell and press Ctrl+End.
SELECT n, n * n AS square, round(sqrt(n), 4) AS root
FROM generate_series(1, 1000000) AS numbers(n);`,
  },
];
