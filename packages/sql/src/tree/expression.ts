import type { Identifier, Name, Spanned, TypeName } from './common.ts';
import type { Query } from './query.ts';

/** Parentheses leave no node, and `DATE '2026-03-01'` is a cast of a string. */
export type Expression =
  | Literal
  | Interval
  | Identifier
  | Star
  | Parameter
  | Default
  | Unary
  | Binary
  | Logical
  | Is
  | Between
  | InList
  | Quantified
  | Like
  | Case
  | Cast
  | Collate
  | Call
  | Subquery
  | Exists
  | Row;

/**
 * `value` is the digits of a number (unsigned: `-1` is a `unary`), the decoded text of a string, the hexadecimal
 * digits of a blob, `true` or `false` for a boolean, and `null`. A `double` has an exponent.
 */
export interface Literal extends Spanned {
  readonly kind: 'literal';
  readonly type: 'null' | 'boolean' | 'integer' | 'decimal' | 'double' | 'string' | 'blob';
  readonly value: string;
}

export type IntervalUnit =
  | 'millennium'
  | 'century'
  | 'decade'
  | 'year'
  | 'quarter'
  | 'month'
  | 'week'
  | 'day'
  | 'hour'
  | 'minute'
  | 'second'
  | 'millisecond'
  | 'microsecond';

/**
 * `INTERVAL 3 DAY`, `INTERVAL (n) DAY`, `INTERVAL '1:34' HOUR TO MINUTE`. With no unit, it is a cast instead. The
 * number of digits in `INTERVAL '90' DAY (3)` is dropped.
 */
export interface Interval extends Spanned {
  readonly kind: 'interval';
  readonly value: Expression;
  readonly unit: IntervalUnit;
  readonly to?: IntervalUnit;
}

/** `t.* EXCLUDE (a) REPLACE (b + 1 AS b) RENAME (c AS d)`. It is a select item or a call's only argument. */
export interface Star extends Spanned {
  readonly kind: 'star';
  readonly qualifier: readonly Name[];
  readonly exclude: readonly Identifier[];
  readonly replace: readonly SelectItem[];
  readonly rename: readonly SelectItem[];
}

export interface SelectItem extends Spanned {
  readonly kind: 'selectItem';
  readonly expression: Expression;
  readonly alias?: Name;
}

/** Numbered from 0: `$1` is 0, and each `?` is one more than the highest before it in its statement. */
export interface Parameter extends Spanned {
  readonly kind: 'parameter';
  readonly index: number;
}

/** The word DEFAULT, which has a meaning in VALUES and in assignments. */
export interface Default extends Spanned {
  readonly kind: 'default';
}

export interface Unary extends Spanned {
  readonly kind: 'unary';
  readonly operator: 'not' | '+' | '-' | '~';
  readonly operand: Expression;
}

/** `!=` is read as `<>`, and `==` as `=`. */
export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** `**` is read as `^`, which raises to a power. */
export type BinaryOperator =
  | ComparisonOperator
  | 'is distinct from'
  | 'is not distinct from'
  | ('+' | '-' | '*' | '/' | '//' | '%' | '^')
  | ('||' | '^@' | '&' | '|' | '<<' | '>>' | '->' | '->>')
  | ('~' | '~*' | '!~' | '!~*');

export interface Binary extends Spanned {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** A chain of two or more operands is one node, so that 10,000 ORs are not 10,000 levels deep. */
export interface Logical extends Spanned {
  readonly kind: 'logical';
  readonly operator: 'and' | 'or';
  readonly operands: readonly Expression[];
}

export interface Is extends Spanned {
  readonly kind: 'is';
  readonly operand: Expression;
  readonly negated: boolean;
  readonly test: 'null' | 'true' | 'false' | 'unknown';
}

export interface Between extends Spanned {
  readonly kind: 'between';
  readonly operand: Expression;
  readonly negated: boolean;
  readonly symmetric: boolean;
  readonly low: Expression;
  readonly high: Expression;
}

export interface InList extends Spanned {
  readonly kind: 'inList';
  readonly operand: Expression;
  readonly negated: boolean;
  readonly items: readonly Expression[];
}

/** `x > ALL (query)`. `x IN (query)` is `= any`, and `x NOT IN (query)` is `<> all`. */
export interface Quantified extends Spanned {
  readonly kind: 'quantified';
  readonly operand: Expression;
  readonly operator: ComparisonOperator;
  readonly quantifier: 'any' | 'all';
  readonly query: Query;
}

export interface Like extends Spanned {
  readonly kind: 'like';
  readonly operator: 'like' | 'ilike' | 'similar to' | 'glob';
  readonly operand: Expression;
  readonly negated: boolean;
  readonly pattern: Expression;
  readonly escape?: Expression;
}

export interface Case extends Spanned {
  readonly kind: 'case';
  readonly operand?: Expression;
  readonly branches: readonly When[];
  readonly otherwise?: Expression;
}

export interface When extends Spanned {
  readonly kind: 'when';
  readonly condition: Expression;
  readonly result: Expression;
}

export interface Cast extends Spanned {
  readonly kind: 'cast';
  readonly operand: Expression;
  readonly type: TypeName;
  readonly try: boolean;
}

export interface Collate extends Spanned {
  readonly kind: 'collate';
  readonly operand: Expression;
  readonly collation: Identifier;
}

/**
 * A function, aggregate or window call. `count(*)` has one `star` argument. Special syntax becomes a plain call:
 *
 * | Written | Call |
 * | --- | --- |
 * | `EXTRACT(year FROM d)` | `date_part('year', d)` |
 * | `SUBSTRING(s FROM a FOR b)` | `substring(s, a, b)` |
 * | `TRIM(LEADING c FROM s)` | `ltrim(s, c)`; likewise `rtrim` and `trim` |
 * | `POSITION(a IN s)` | `position(s, a)` |
 * | `OVERLAY(s PLACING r FROM a FOR b)` | `overlay(s, r, a, b)` |
 * | `t AT TIME ZONE z` | `timezone(z, t)` |
 * | `[a, b]`, `ARRAY[a, b]` | `list_value(a, b)` |
 * | `s[i]`, `s[i:j]` | `array_extract(s, i)`, `array_slice(s, i, j)` |
 *
 * UNKNOWN, CURRENT_DATE and their like are identifiers, because a column of that name wins.
 */
export interface Call extends Spanned {
  readonly kind: 'call';
  readonly name: Identifier;
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  /** `f(x ORDER BY y)` */
  readonly orderBy: readonly OrderItem[];
  /** `f(x) WITHIN GROUP (ORDER BY y)` */
  readonly withinGroup: readonly OrderItem[];
  readonly ignoreNulls: boolean;
  readonly filter?: Expression;
  readonly over?: Window;
}

/** `ORDER BY ALL` is one item whose expression is a bare `star`. */
export interface OrderItem extends Spanned {
  readonly kind: 'orderItem';
  readonly expression: Expression;
  readonly direction?: 'asc' | 'desc';
  readonly nulls?: 'first' | 'last';
}

/** `OVER w` is a window with only a `base`. */
export interface Window extends Spanned {
  readonly kind: 'window';
  readonly base?: Name;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly OrderItem[];
  readonly frame?: Frame;
}

/** A frame written with one bound ends at the current row. */
export interface Frame extends Spanned {
  readonly kind: 'frame';
  readonly unit: 'rows' | 'range' | 'groups';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclude?: 'current row' | 'group' | 'ties';
}

/** A `preceding` or `following` bound with no offset is unbounded. */
export interface FrameBound extends Spanned {
  readonly kind: 'frameBound';
  readonly side: 'preceding' | 'current row' | 'following';
  readonly offset?: Expression;
}

export interface Subquery extends Spanned {
  readonly kind: 'subquery';
  readonly query: Query;
}

export interface Exists extends Spanned {
  readonly kind: 'exists';
  readonly query: Query;
}

/** `(a, b)` or `ROW(a)`. */
export interface Row extends Spanned {
  readonly kind: 'row';
  readonly items: readonly Expression[];
}
