export type DialectName = 'caraway' | 'duckdb' | 'postgresql' | 'mysql' | 'ansi';

export interface Dialect {
  readonly name: DialectName;
  readonly quote: string;
  readonly reserved: ReadonlySet<string>;
  /** What the database makes of a name without quotes, which adding quotes must not change. */
  fold(name: string): string;
  /** Whether parameters have numbers. Otherwise they are `?`, and must come in order. */
  readonly numbersParameters: boolean;
  blob(digits: string): string;
  /** Our names of types that it spells otherwise. */
  readonly types: ReadonlyMap<string, string>;
  /** Binary operators that it has only as functions. */
  readonly functions: ReadonlyMap<string, string>;
  /** By the names that `featuresOf` gives. */
  readonly lacks: ReadonlySet<string>;
}

export const caraway: Dialect = {
  name: 'caraway',
  quote: '"',
  reserved: new Set(),
  fold: (name) => name,
  numbersParameters: true,
  blob: (digits) => `X'${digits}'`,
  types: new Map(),
  functions: new Map(),
  lacks: new Set(),
};
