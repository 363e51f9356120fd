import { count, isTemporal, numberText, valueText } from '@caraway/app-shared/format.ts';
import { Problem } from '@caraway/app-shared/problem.tsx';
import { type Database, type Fragment, sql, type Value } from '@caraway/client';
import { useLiveQuery } from '@caraway/client/react';
import { percent } from '../format.ts';
import type { ColumnInfo, TableInfo } from './catalog.ts';
import {
  type Bins,
  binsFor,
  commonestQuery,
  histogramQuery,
  type Statistics,
  statisticsQuery,
} from './profile-queries.ts';

const exact = { exact: true, maxFieldSize: 200 };

export function ColumnProfile({ db, table, column }: { db: Database; table: TableInfo; column: ColumnInfo }) {
  const source = sql.identifier(table.schema, table.name);
  const { result, error } = useLiveQuery<Statistics>(db, statisticsQuery(source, column), [], exact);
  if (error) return <Problem title="The column could not be read" error={error} showsPlace={false} />;
  if (!result) {
    return (
      <p className="note">
        <span className="spinner" /> Counting…
      </p>
    );
  }
  const [statistics] = result.rows;
  const { total, nulls, different, least, greatest } = statistics;
  const bins = binsFor(statistics, column.type);
  return (
    <section className="profile" aria-label={`Profile of ${column.name}`}>
      <dl>
        <div>
          <dt>Distinct</dt>
          <dd>{numberText(different)}</dd>
        </div>
        <div>
          <dt>NULL</dt>
          <dd>
            {numberText(nulls)} {nulls > 0 && <small>{percent(Number(nulls) / Number(total))}</small>}
          </dd>
        </div>
      </dl>
      {bins ? (
        <>
          <Histogram db={db} source={source} column={column} bins={bins} />
          <p className="extent">
            <span>{valueText(least, column.type)}</span>
            <span>{valueText(greatest, column.type)}</span>
          </p>
        </>
      ) : (
        <Commonest db={db} source={source} column={column} />
      )}
    </section>
  );
}

interface DistributionProps {
  db: Database;
  source: Fragment;
  column: ColumnInfo;
}

function Histogram({ db, source, column, bins }: DistributionProps & { bins: Bins }) {
  const { result, error } = useLiveQuery<{ bin: number; n: number }>(db, histogramQuery(source, column, bins));
  if (error) return <Problem title="The values could not be counted" error={error} showsPlace={false} />;
  const counts = new Map(result?.rows.map(({ bin, n }) => [bin, n]));
  const highest = Math.max(1, ...counts.values());
  return (
    <div className="histogram">
      {[...Array(bins.count).keys()].map((bin) => {
        const rows = counts.get(bin) ?? 0;
        const label = `From ${edgeText(bins.low + bin * bins.width, column.type)}: ${count(rows, 'row')}`;
        return (
          <span key={bin} role="img" aria-label={label} title={label}>
            {rows > 0 && <span style={{ height: `${(100 * rows) / highest}%` }} />}
          </span>
        );
      })}
    </div>
  );
}

function edgeText(edge: number, type: string): string {
  if (!isTemporal(type)) return edge.toLocaleString('en', { maximumSignificantDigits: 7 });
  const moment = new Date(edge * (type === 'DATE' ? 86_400_000 : 1000)).toJSON() ?? '';
  return type === 'DATE' ? moment.split('T')[0] : moment.replace('T', ' ').replace(/\..*/, '');
}

function Commonest({ db, source, column }: DistributionProps) {
  const { result, error } = useLiveQuery<{ x: Value; n: bigint }>(db, commonestQuery(source, column), [], exact);
  if (error) return <Problem title="The values could not be counted" error={error} showsPlace={false} />;
  const rows = result?.rows.map(({ x, n }, rank) => ({ rank, text: valueText(x, column.type), n: Number(n) })) ?? [];
  return (
    <ul className="commonest" aria-label="Commonest values">
      {rows.map(({ rank, text, n }) => (
        <li key={rank} style={{ backgroundSize: `${(100 * n) / rows[0].n}% 100%` }}>
          <span title={text}>{text === '' ? <i>empty</i> : text}</span>
          <span>{numberText(n)}</span>
        </li>
      ))}
    </ul>
  );
}
