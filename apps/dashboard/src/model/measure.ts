import { numberText } from '@caraway/app-shared/format.ts';
import { type Fragment, sql } from '@caraway/client';
import { capitalized, isBoolean, isNumber, type SourceColumn, spoken } from './source.ts';

interface Aggregate {
  readonly label: string;
  /** Left out when it takes no column. */
  readonly accepts?: (column: SourceColumn) => boolean;
  /** Whether a group with no rows counts as zero, and not as a gap. */
  readonly startsAtZero: boolean;
  expression(column: Fragment): Fragment;
}

const definitions = {
  count: { label: 'Rows', startsAtZero: true, expression: () => sql`count(*)` },
  sum: { label: 'Total', accepts: isNumber, startsAtZero: true, expression: (x) => sql`sum(${x})` },
  avg: { label: 'Average', accepts: isNumber, startsAtZero: false, expression: (x) => sql`avg(${x})` },
  median: { label: 'Median', accepts: isNumber, startsAtZero: false, expression: (x) => sql`median(${x})` },
  min: { label: 'Lowest', accepts: isNumber, startsAtZero: false, expression: (x) => sql`min(${x})` },
  max: { label: 'Highest', accepts: isNumber, startsAtZero: false, expression: (x) => sql`max(${x})` },
  distinct: {
    label: 'Distinct',
    accepts: () => true,
    startsAtZero: true,
    expression: (x) => sql`count(DISTINCT ${x})`,
  },
  share: { label: 'Share', accepts: isBoolean, startsAtZero: false, expression: (x) => sql`100 * avg(${x}::INTEGER)` },
} satisfies Record<string, Aggregate>;

export type AggregateName = keyof typeof definitions;
export const aggregates: Record<AggregateName, Aggregate> = definitions;

export interface Measure {
  readonly aggregate: AggregateName;
  readonly column?: string;
}

/** What a measure's query gives. */
export type Amount = number | bigint | null;

export const rowCount: Measure = { aggregate: 'count' };

export const measured = ({ aggregate, column = '' }: Measure) =>
  aggregates[aggregate].expression(sql.identifier(column));

export function measureName({ aggregate, column }: Measure): string {
  const { label } = aggregates[aggregate];
  if (column === undefined) return label;
  const name = spoken(column);
  // The sum of `order_total` is not "Total order total".
  return aggregate === 'sum' && /\btotal\b/i.test(name) ? capitalized(name) : `${label} ${name}`;
}

export function amountText(amount: Amount, { aggregate }: Measure): string {
  if (amount === null) return '–';
  return aggregate === 'share' ? `${Number(amount).toFixed(1)}%` : numberText(amount);
}
