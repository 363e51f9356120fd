import { type Random, range } from '../random.ts';
import { type Field, fields, type Kind, largeTable, smallTables } from './data.ts';
import { ExpressionGenerator, type Scope } from './expressions.ts';
import { finalAggregates } from './operators.ts';
import { list, optional, type Piece, reducible, sql } from './syntax.ts';

/** What a FROM clause offers. Rows that are equal in `keys` are equal in every column. */
interface Source {
  readonly piece: Piece;
  readonly columns: readonly Field[];
  readonly keys: readonly string[];
}

/** The surroundings of a query. */
type Context = Pick<Scope, 'outer' | 'nesting'>;

type Place = 'outermost' | 'inner' | 'correlated branch';

const joins = ['JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN', 'SEMI JOIN', 'ANTI JOIN'];
const setOperators = ['UNION', 'UNION ALL', 'UNION ALL', 'INTERSECT', 'INTERSECT ALL', 'EXCEPT', 'EXCEPT ALL'];

/** Writes one random query, whose rows are fully determined by the data. */
export function randomQuery(random: Random): Piece {
  return new QueryGenerator(random).statement();
}

class QueryGenerator {
  private readonly expressions: ExpressionGenerator;
  private readonly commonTables: { name: string; kinds: Kind[] }[] = [];
  private aliases = 0;

  constructor(private readonly random: Random) {
    this.expressions = new ExpressionGenerator(random, (kind, scope, scalar) => this.subquery(kind, scope, scalar));
  }

  statement(): Piece {
    const { random } = this;
    const context = { outer: [], nesting: random.pick([0, 1, 1, 1, 2]) };
    const common = random.chance(0.15) ? this.withClause() : '';
    const kinds = this.kinds();
    const body = this.body(kinds, context, true);
    const keys = random.sample(range(1, kinds.length), random.integer(1, 3));
    const order = sql` ORDER BY ${list(keys.map((key) => `c${key}${this.expressions.direction()}`))}`;
    return sql`${common}${body}${this.maybe(0.4, () => order)}${this.maybe(0.2, () => this.limit())}`;
  }

  private maybe(probability: number, make: () => Piece): Piece {
    return this.random.chance(probability) ? optional(make()) : '';
  }

  private kinds(): Kind[] {
    return range(1, this.random.integer(1, 4)).map(() => this.expressions.kind());
  }

  private limit(): string {
    return ` LIMIT ${this.random.pick([0, 1, 1, 2, 3, 5, 10, 100])}${this.random.pick(['', '', ' OFFSET 2'])}`;
  }

  private withClause(): Piece {
    const kinds = this.kinds();
    const body = this.body(kinds, { outer: [], nesting: 0 });
    this.commonTables.push({ name: 'common', kinds });
    return optional(sql`WITH common AS (${body}) `);
  }

  private body(kinds: readonly Kind[], context: Context, outermost = false): Piece {
    if (!this.random.chance(0.15)) return this.select(kinds, context, outermost ? 'outermost' : 'inner');
    // In a correlated set operation, DuckDB loses the one row that an aggregate without keys gives for no input.
    const place = context.outer.length > 0 ? 'correlated branch' : 'inner';
    const [left, right] = [this.select(kinds, context, place), this.select(kinds, context, place)];
    return reducible(sql`${left} ${this.random.pick(setOperators)} ${right}`, left, right);
  }

  private innerQuery(kinds: readonly Kind[], context: Context): Piece {
    const order = kinds.map((_, index) => `${index + 1}${this.expressions.direction()}`).join(', ');
    return sql`${this.body(kinds, context)}${this.maybe(0.12, () => ` ORDER BY ${order}${this.limit()}`)}`;
  }

  private subquery(kind: Kind, { columns, outer, nesting }: Scope, scalar: boolean): Piece {
    const context = { outer: this.random.chance(0.75) ? [...columns, ...outer] : [], nesting: nesting - 1 };
    if (!scalar) return this.innerQuery([kind], context);
    if (this.random.chance(0.25)) return sql`${this.body([kind], context)} ORDER BY 1 LIMIT 1`;
    const { scope, clauses } = this.filteredSource(context, false);
    return sql`SELECT ${this.expressions.aggregate(kind, scope)}${clauses}`;
  }

  private select(kinds: readonly Kind[], context: Context, place: Place): Piece {
    const { random, expressions } = this;
    const { scope, clauses, keys } = this.filteredSource(context, place === 'outermost');
    if (random.chance(0.35)) return this.groupedSelect(kinds, scope, clauses, place);
    const windowed = random.chance(0.25);
    const items = kinds.map((kind, index) => {
      const plain = expressions.expression(kind, scope, 2);
      if (!windowed || random.chance(0.3)) return plain;
      // Two windows that count rows might number a pair of equal rows in different ways.
      const counting = index === 0 && random.chance(0.6);
      return reducible(
        counting ? expressions.rowWindow(kind, scope, keys) : expressions.peerWindow(kind, scope),
        plain,
      );
    });
    return sql`SELECT ${this.maybe(0.15, () => 'DISTINCT ')}${selectList(items)}${clauses}`;
  }

  private groupedSelect(kinds: readonly Kind[], scope: Scope, clauses: Piece, place: Place): Piece {
    const { random, expressions } = this;
    const keys = random.sample(scope.columns, random.integer(place === 'correlated branch' ? 1 : 0, 2));
    const items = kinds.map((kind) => {
      const candidates = scope.columns.filter((column) => column.kind === kind);
      if (candidates.length === 0 || random.chance(0.6)) return expressions.aggregate(kind, scope);
      const key = random.pick(candidates);
      if (!keys.includes(key)) keys.push(key);
      return expressions.expression(kind, { ...scope, columns: keys }, 1);
    });
    if (place === 'outermost' && random.chance(0.4))
      items.push(expressions.aggregate('integer', scope, finalAggregates));
    const names = keys.map(({ name }) => name);
    const sets = [`ROLLUP (${names})`, `CUBE (${names})`, `GROUPING SETS ((${names}), (${names[0]}), ())`];
    // In a correlated subquery with no input rows, DuckDB loses the row of the empty grouping set.
    const grouping =
      random.chance(0.2) && scope.outer.length === 0 ? reducible(random.pick(sets), list(names)) : list(names);
    const having = this.maybe(0.25, () => {
      const bound = expressions.expression('integer', { ...scope, columns: keys }, 1);
      return sql` HAVING ${expressions.aggregate('integer', scope)} ${random.pick(['>', '<=', '<>'])} ${bound}`;
    });
    return sql`SELECT ${selectList(items)}${clauses}${keys.length > 0 ? optional(sql` GROUP BY ${grouping}`) : ''}${having}`;
  }

  private filteredSource(
    context: Context,
    outermost: boolean,
  ): { scope: Scope; clauses: Piece; keys: readonly string[] } {
    const { random, expressions } = this;
    const large = outermost && random.chance(0.15);
    let source = large ? this.table(largeTable) : this.relation(context);
    const joinCount = random.pick(outermost && !large ? [0, 0, 1, 1, 1, 2, 3] : [0, 0, 0, 1]);
    for (let count = 0; count < joinCount; count++) source = this.join(source, context);
    const scope = { ...context, columns: source.columns };
    const conditions: Piece[] = [];
    if (context.outer.length > 0 && random.chance(0.8))
      conditions.push(expressions.link(source.columns, context.outer));
    if (random.chance(0.45)) conditions.push(expressions.expression('boolean', scope, random.integer(1, 3)));
    const where = conditions.length > 0 ? optional(sql` WHERE ${conjunction(conditions)}`) : '';
    return { scope, clauses: sql` FROM ${source.piece}${where}`, keys: source.keys };
  }

  private join(left: Source, context: Context): Source {
    const { random, expressions } = this;
    const lateral = context.nesting > 0 && random.chance(0.12);
    const right = lateral
      ? this.derived({ outer: left.columns, nesting: context.nesting - 1 })
      : this.relation(context);
    const columns = [...left.columns, ...right.columns];
    const kind = lateral ? random.pick(['JOIN LATERAL', 'LEFT JOIN LATERAL']) : random.pick(joins);
    const conditions = range(1, random.pick([1, 1, 1, 2])).map(() => expressions.link(right.columns, left.columns));
    if (random.chance(0.3)) conditions.push(expressions.expression('boolean', { columns, outer: [], nesting: 0 }, 2));
    const condition = lateral ? 'TRUE' : conjunction(conditions);
    const piece = reducible(
      sql`${left.piece} ${reducible(kind, 'JOIN')} ${right.piece} ON ${condition}`,
      left.piece,
      right.piece,
    );
    return /SEMI|ANTI/.test(kind) ? { ...left, piece } : { piece, columns, keys: [...left.keys, ...right.keys] };
  }

  private relation(context: Context): Source {
    const { random, commonTables } = this;
    if (commonTables.length > 0 && random.chance(0.5)) {
      const { name, kinds } = random.pick(commonTables);
      return this.aliased(name, kinds);
    }
    if (context.nesting > 0 && random.chance(0.25)) return this.derived({ ...context, nesting: context.nesting - 1 });
    return this.table(random.pick(smallTables));
  }

  private table(name: string): Source {
    const alias = `r${++this.aliases}`;
    const columns = [{ name: 'id', kind: 'integer' } as const, ...fields].map(({ name, kind }) => ({
      name: `${alias}.${name}`,
      kind,
    }));
    return { piece: `${name} ${alias}`, columns, keys: [`${alias}.id`] };
  }

  private derived(context: Context): Source {
    const kinds = this.kinds();
    return this.aliased(sql`(${this.innerQuery(kinds, context)})`, kinds);
  }

  private aliased(relation: Piece, kinds: readonly Kind[]): Source {
    const alias = `r${++this.aliases}`;
    const columns = kinds.map((kind, index) => ({ name: `${alias}.c${index + 1}`, kind }));
    return { piece: sql`${relation} ${alias}`, columns, keys: columns.map(({ name }) => name) };
  }
}

/** Any item can be dropped, the first by putting the others in the list's place. */
function selectList(items: readonly Piece[]): Piece {
  const named = items.map((item, index) => sql`${item} AS c${index + 1}`);
  return named.length === 1 ? named[0] : reducible(list(named), list(named.slice(1)));
}

function conjunction(conditions: readonly Piece[]): Piece {
  return conditions.reduce((left, right) => reducible(sql`${left} AND ${right}`, left, right));
}
