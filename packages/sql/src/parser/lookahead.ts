import type { Category } from './token.ts';

/** Terminals are written `'keyword` and `%class`. */
export interface Production<Rule> {
  readonly name: string;
  readonly symbols: readonly string[];
  readonly rule: Rule;
}

export type RulesByName<Rule> = Record<string, Rule[]>;

/**
 * Says which rules are worth predicting before a token: those that can start with it, and those that can match nothing
 * and be followed by it. This spares the parser nine states in ten, and loses no parse.
 */
export class Lookahead<Rule> {
  /** For a symbol, the productions that can start with it. */
  private readonly openers = new Map<string, Production<Rule>[]>();
  /** For a symbol, those that can stand just before it in a production. */
  private readonly predecessors = new Map<string, string[]>();
  /** For a name, the symbols that its productions can end with. */
  private readonly closers = new Map<string, string[]>();
  private readonly empty: Production<Rule>[];
  private readonly tables = new Map<Category | undefined, RulesByName<Rule>>();

  constructor(productions: readonly Production<Rule>[]) {
    const nullable = nullableNames(productions);
    this.empty = productions.filter(({ symbols }) => symbols.every((symbol) => nullable.has(symbol)));
    for (const production of productions) {
      let atStart = true;
      let before: string[] = [];
      for (const symbol of production.symbols) {
        if (atStart) add(this.openers, symbol, production);
        for (const earlier of before) add(this.predecessors, symbol, earlier);
        atStart &&= nullable.has(symbol);
        before = nullable.has(symbol) ? [...before, symbol] : [symbol];
      }
      for (const last of before) add(this.closers, production.name, last);
    }
  }

  /** With no category, the rules to predict at the end of the text. */
  rulesBefore(category: Category | undefined): RulesByName<Rule> {
    let table = this.tables.get(category);
    if (!table) {
      table = {};
      for (const { name, rule } of category ? this.productionsBefore(category) : this.empty) {
        table[name] ??= [];
        table[name].push(rule);
      }
      this.tables.set(category, table);
    }
    return table;
  }

  /** Both searches add to the set that they are iterating over. */
  private productionsBefore({ text, classes }: Category): Set<Production<Rule>> {
    const found = new Set<Production<Rule>>();
    const starting = new Set([`'${text}`, ...classes.map((name) => `%${name}`)]);
    const followed = new Set<string>();
    for (const symbol of starting) {
      for (const production of this.openers.get(symbol) ?? []) {
        found.add(production);
        starting.add(production.name);
      }
      for (const earlier of this.predecessors.get(symbol) ?? []) followed.add(earlier);
    }
    for (const name of followed) for (const last of this.closers.get(name) ?? []) followed.add(last);
    for (const production of this.empty) if (followed.has(production.name)) found.add(production);
    return found;
  }
}

function nullableNames(productions: readonly Production<unknown>[]): Set<string> {
  const nullable = new Set<string>();
  for (let known = -1; known < nullable.size; ) {
    known = nullable.size;
    for (const { name, symbols } of productions)
      if (symbols.every((symbol) => nullable.has(symbol))) nullable.add(name);
  }
  return nullable;
}

function add<Value>(map: Map<string, Value[]>, key: string, value: Value): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}
