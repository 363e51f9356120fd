import { type Random, range } from '../random.ts';
import { domains, type Field, fields, type Kind } from './data.ts';
import { aggregates, comparisons, operators, polymorphicAggregates, polymorphicOperators } from './operators.ts';
import { list, optional, type Piece, reducible, sql } from './syntax.ts';

export interface Scope {
  readonly columns: readonly Field[];
  /** The columns of the queries around this one. */
  readonly outer: readonly Field[];
  /** How many more levels of subquery may follow. */
  readonly nesting: number;
}

/** Makes a subquery with one column of a kind, of at most one row if `scalar`. */
type Subquery = (kind: Kind, scope: Scope, scalar: boolean) => Piece;

const likelyKinds: Kind[] = [...fields.map(({ kind }) => kind), 'integer', 'integer', 'integer'];

export class ExpressionGenerator {
  constructor(
    private readonly random: Random,
    private readonly subquery: Subquery,
  ) {}

  kind(): Kind {
    return this.random.pick(likelyKinds);
  }

  expression(kind: Kind, scope: Scope, depth: number): Piece {
    const { random } = this;
    if (depth <= 0 || random.chance(kind === 'boolean' ? 0.05 : 0.45)) return this.leaf(kind, scope);
    if (scope.nesting > 0 && random.chance(kind === 'boolean' ? 0.3 : 0.15)) {
      const nested = kind === 'boolean' ? this.subqueryTest(scope) : sql`(${this.subquery(kind, scope, true)})`;
      return reducible(nested, this.leaf(kind, scope));
    }
    const template = random.pick(
      random.chance(kind === 'boolean' ? 0.05 : 0.25) ? polymorphicOperators : operators[kind],
    );
    const { piece, sameKind } = this.fill(template, kind, scope, depth - 1);
    return reducible(piece, this.literal(kind), ...sameKind, this.leaf(kind, scope));
  }

  /** Compares a column of each side, as joins and correlations mostly do. */
  link(left: readonly Field[], right: readonly Field[]): Piece {
    const first = this.random.pick(left);
    const partners = right.filter(({ kind }) => kind === first.kind);
    if (partners.length === 0) return 'TRUE';
    const comparison = this.random.chance(0.7) ? '=' : this.random.pick([...comparisons, 'IS NOT DISTINCT FROM']);
    return reducible(`(${first.name} ${comparison} ${this.random.pick(partners).name})`, 'TRUE');
  }

  /** Its operands are the query's own columns, since an aggregate of outer ones would belong to the outer query. */
  aggregate(
    kind: Kind,
    { columns }: Scope,
    templates = [...polymorphicAggregates, ...(aggregates[kind] ?? [])],
  ): Piece {
    const scope = { columns, outer: [], nesting: 0 };
    const { piece } = this.fill(this.random.pick(templates), kind, scope, 1);
    if (!this.random.chance(0.15)) return piece;
    return sql`${piece}${optional(sql` FILTER (WHERE ${this.expression('boolean', scope, 1)})`)}`;
  }

  /** A window function whose result does not depend on how ties fall. */
  peerWindow(kind: Kind, scope: Scope): Piece {
    const { random } = this;
    const over = this.partition(scope);
    const order = `ORDER BY ${random.pick(scope.columns).name}${this.direction()}`;
    if (kind === 'integer' && random.chance(0.4))
      return sql`${random.pick(['rank', 'dense_rank'])}() OVER (${over}${order})`;
    const integers = scope.columns.filter((column) => column.kind === 'integer');
    const windows = ['', order, `${order} ${this.frame('GROUPS')}`];
    if (integers.length > 0)
      windows.push(`ORDER BY ${random.pick(integers).name}${this.direction()} ${this.frame('RANGE')}`);
    return sql`${this.aggregate(kind, scope)} OVER (${over}${random.pick(windows)})`;
  }

  /** A window function that counts rows. Rows that tie on `keys` are equal in every column. */
  rowWindow(kind: Kind, scope: Scope, keys: readonly string[]): Piece {
    const { random } = this;
    const order = [random.pick(scope.columns).name, ...keys].map((name) => name + this.direction()).join(', ');
    const over = sql`${this.partition(scope)}ORDER BY ${order}`;
    const value = this.leaf(kind, { ...scope, outer: [] });
    if (kind === 'integer' && random.chance(0.4))
      return sql`${random.pick(['row_number()', 'ntile(3)'])} OVER (${over})`;
    if (random.chance(0.3))
      return sql`${random.pick(['lag', 'lead'])}(${value}, ${random.integer(0, 3)}) OVER (${over})`;
    const picked = random.pick([sql`first_value(${value})`, sql`last_value(${value})`, sql`nth_value(${value}, 2)`]);
    return sql`${random.chance(0.4) ? picked : this.aggregate(kind, scope)} OVER (${over} ${this.frame('ROWS')})`;
  }

  direction(): string {
    return this.random.pick(['', '', ' DESC', ' NULLS FIRST', ' DESC NULLS FIRST']);
  }

  private partition({ columns }: Scope): Piece {
    const names = this.random.sample(columns, this.random.integer(0, 2)).map(({ name }) => name);
    return names.length === 0 ? '' : optional(sql`PARTITION BY ${list(names)} `);
  }

  private frame(unit: string): string {
    const bounds = [
      'UNBOUNDED PRECEDING',
      '3 PRECEDING',
      '1 PRECEDING',
      'CURRENT ROW',
      '1 FOLLOWING',
      '2 FOLLOWING',
      'UNBOUNDED FOLLOWING',
    ];
    const start = this.random.integer(0, bounds.length - 2);
    return `${unit} BETWEEN ${bounds[start]} AND ${bounds[this.random.integer(Math.max(start, 1), bounds.length - 1)]}`;
  }

  private literal(kind: Kind): string {
    const { type, values } = domains[kind];
    const value = this.random.chance(0.08) ? `CAST(NULL AS ${type})` : this.random.pick(values);
    return value.startsWith('-') ? `(${value})` : value;
  }

  private leaf(kind: Kind, { columns, outer }: Scope): Piece {
    const visible = outer.length > 0 && this.random.chance(0.15) ? outer : columns;
    const candidates = visible.filter((column) => column.kind === kind);
    if (candidates.length === 0 || this.random.chance(0.25)) return this.literal(kind);
    return reducible(this.random.pick(candidates).name, this.literal(kind));
  }

  private subqueryTest(scope: Scope): Piece {
    const { random } = this;
    const kind = this.kind();
    const subquery = this.subquery(kind, scope, false);
    if (random.chance(0.4)) return sql`(${random.pick(['EXISTS', 'NOT EXISTS'])} (${subquery}))`;
    const test = random.pick(['IN', 'NOT IN', `${random.pick(comparisons)} ${random.pick(['ANY', 'ALL'])}`]);
    return sql`(${this.leaf(kind, scope)} ${test} (${subquery}))`;
  }

  /** Fills in a template, and gives those operands that could stand for the whole. */
  private fill(template: string, result: Kind, scope: Scope, depth: number): { piece: Piece; sameKind: Piece[] } {
    const any = this.kind();
    const parts: Piece[] = template.split(/\{(\w+)\}/);
    const sameKind: Piece[] = [];
    for (const index of range(1, parts.length >> 1).map((operand) => 2 * operand - 1)) {
      const kind = parts[index] === 'same' ? result : parts[index] === 'any' ? any : (parts[index] as Kind);
      parts[index] = this.expression(kind, scope, depth);
      if (kind === result) sameKind.push(parts[index]);
    }
    return { piece: { parts, simpler: [] }, sameKind };
  }
}
