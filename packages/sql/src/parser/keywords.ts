import { productions } from './grammar.generated.ts';
import { type Category, categories, category } from './token.ts';

/** Never a name, unless quoted or after AS or a dot. DuckDB reserves all of these. */
const reserved = `all analyse analyze and any array as asc asymmetric both case cast check collate column constraint
  create default desc describe distinct do else end except false fetch for foreign from group having in intersect into
  lateral leading limit not null offset on only or order pivot placing primary qualify references returning select show
  some symmetric table then to trailing true try_cast union unique unpivot using when where window with`;

/** May name a function, but not a column or table: each could continue an expression or a FROM clause. */
const functionsOnly = `anti asof cross full glob ilike inner is isnull join left like natural notnull outer positional
  right semi similar tablesample`;

/** May name a column or table, but not a function: each has its own syntax with parentheses. */
const namesOnly = 'between cube exists interval position precision rollup row values varying';

function classify(words: string, classes: readonly string[]): [string, Category][] {
  return words.split(/\s+/).map((text) => [text, category(text, classes)]);
}

/** The keywords of the rules whose names start with a prefix. */
function keywordsOfRules(prefix: string): string {
  return productions.flatMap(([text]) => (text.startsWith(prefix) && text.match(/(?<=')\w+/g)) || []).join(' ');
}

/** The units of an interval, for where they cannot be names. */
export const unitCategories: ReadonlyMap<string, Category> = new Map(classify(keywordsOfRules('unit$'), []));

const keywords: ReadonlyMap<string, Category> = new Map([
  ...classify(keywordsOfRules(''), categories.word.classes),
  ...classify(reserved, ['word']),
  ...classify(functionsOnly, ['word', 'function']),
  ...classify(namesOnly, ['word', 'name', 'qualifier']),
]);

export function wordCategory(word: string): Category {
  return keywords.get(word.toLowerCase()) ?? categories.word;
}

/** Every keyword, in upper case and in order. */
export function keywordList(): string[] {
  return [...keywords.keys()].map((word) => word.toUpperCase()).sort();
}

/** Whether the word needs quotes to name a column or a table. */
export function isReserved(word: string): boolean {
  return !wordCategory(word).classes.includes('name');
}
