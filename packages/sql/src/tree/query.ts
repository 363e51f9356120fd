import type { Identifier, Name, Spanned } from './common.ts';
import type { Call, Expression, OrderItem, Row, SelectItem, Window } from './expression.ts';

/** `FETCH FIRST n ROWS ONLY` is a `limit`, and `LIMIT ALL` is `LIMIT NULL`. */
export interface Query extends Spanned {
  readonly kind: 'query';
  readonly with?: With;
  readonly body: QueryBody;
  readonly orderBy: readonly OrderItem[];
  readonly limit?: Expression;
  readonly offset?: Expression;
}

/** A body is itself a `query` only where its parentheses hold a WITH, ORDER BY, LIMIT or OFFSET. */
export type QueryBody = Select | SetOperation | Values | Query;

export interface With extends Spanned {
  readonly kind: 'with';
  readonly recursive: boolean;
  readonly tables: readonly CommonTable[];
}

export interface CommonTable extends Spanned {
  readonly kind: 'commonTable';
  readonly name: Name;
  readonly columns: readonly Name[];
  readonly materialized?: boolean;
  readonly query: Query;
}

/** `FROM t` and `TABLE t` are `SELECT * FROM t`. */
export interface Select extends Spanned {
  readonly kind: 'select';
  /** Also true with DISTINCT ON. */
  readonly distinct: boolean;
  readonly distinctOn: readonly Expression[];
  readonly items: readonly SelectItem[];
  /** The items between commas. */
  readonly from: readonly TableReference[];
  readonly where?: Expression;
  /** `GROUP BY ALL` is one bare `star`. `GROUP BY ()` and `GROUP BY (a, b)` hold a `row`. */
  readonly groupBy: readonly GroupingElement[];
  readonly having?: Expression;
  readonly windows: readonly NamedWindow[];
  readonly qualify?: Expression;
  /** `USING SAMPLE`, which applies to the whole FROM clause. */
  readonly sample?: Sample;
}

export type GroupingElement = Expression | Grouping;

export interface Grouping extends Spanned {
  readonly kind: 'grouping';
  readonly type: 'rollup' | 'cube' | 'grouping sets';
  readonly items: readonly GroupingElement[];
}

export interface NamedWindow extends Spanned {
  readonly kind: 'namedWindow';
  readonly name: Name;
  readonly window: Window;
}

/** A chain of one operator is one node. Its two or more inputs combine from the left. */
export interface SetOperation extends Spanned {
  readonly kind: 'setOperation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly byName: boolean;
  readonly inputs: readonly QueryBody[];
}

export interface Values extends Spanned {
  readonly kind: 'values';
  readonly rows: readonly Row[];
}

export type TableReference = Table | DerivedTable | TableFunction | Join;

export interface Alias extends Spanned {
  readonly kind: 'alias';
  readonly name: Name;
  readonly columns: readonly Name[];
}

export interface Table extends Spanned {
  readonly kind: 'table';
  readonly name: Identifier;
  readonly alias?: Alias;
  readonly sample?: Sample;
}

export interface DerivedTable extends Spanned {
  readonly kind: 'derivedTable';
  readonly lateral: boolean;
  readonly query: Query;
  readonly alias?: Alias;
  readonly sample?: Sample;
}

export interface TableFunction extends Spanned {
  readonly kind: 'tableFunction';
  readonly lateral: boolean;
  readonly call: Call;
  readonly ordinality: boolean;
  readonly alias?: Alias;
  readonly sample?: Sample;
}

export interface Join extends Spanned {
  readonly kind: 'join';
  readonly type: 'inner' | 'left' | 'right' | 'full' | 'cross' | 'semi' | 'anti';
  readonly modifier?: 'natural' | 'asof' | 'positional';
  readonly left: TableReference;
  readonly right: TableReference;
  readonly on?: Expression;
  readonly using: readonly Name[];
  /** `(a JOIN b ON …) AS j` */
  readonly alias?: Alias;
}

/** A size with no unit counts rows, except that with the method `bernoulli` or `system` it is a percentage. */
export interface Sample extends Spanned {
  readonly kind: 'sample';
  /** In lower case. */
  readonly method?: string;
  readonly size: number;
  readonly unit: 'percent' | 'rows';
  readonly seed?: number;
}
