/** Offsets into the parsed text; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Spanned {
  readonly span: Span;
}

/** One word that names something. `text` keeps its spelling, with quotes and escapes removed. */
export interface Name extends Spanned {
  readonly kind: 'name';
  readonly text: string;
  readonly quoted: boolean;
}

/** A dotted name, such as `main.sales.city`. It has at least one component. */
export interface Identifier extends Spanned {
  readonly kind: 'identifier';
  readonly components: readonly Name[];
}

/**
 * A type as written. `name` is in lower case, and the spellings of several words are reduced to one: `double`,
 * `varchar`, `varbinary`, `timestamptz`, `timetz`, `timestamp`, `time`, `interval`. Each `[]` stays on its end.
 */
export interface TypeName extends Spanned {
  readonly kind: 'typeName';
  readonly name: string;
  readonly modifiers: readonly number[];
}
