import { SqlError } from '../errors.ts';
import { closest } from '../spelling.ts';
import { expectedTerminals } from './earley.ts';
import type { StartSymbol } from './token.ts';
import { categories, type Token } from './token.ts';

/** Words that begin a statement or follow CREATE or DROP in other databases. */
const foreignStatements = new Set(
  `attach call comment copy deallocate detach execute export grant import install load pragma prepare release revoke
  savepoint summarize use`.split(/\s+/),
);
const foreignObjects = new Set('database function macro materialized procedure sequence trigger type'.split(' '));
/** Syntax of other databases, by the words and signs of the token that was refused and the two before it. */
const foreignForms: readonly [RegExp, string][] = [
  [/\{$/, 'A struct literal'],
  [/ b'$/, 'A bit string'],
  [/ \$$/, 'A named parameter'],
  [/ #$/, 'The sign #'],
  [/[(,] \w+ :$|^\w+ = >$/, 'A named argument'],
  [/\blambda \w+$/, 'A lambda'],
  [/\buescape $/, 'UESCAPE'],
  [/\bi?like (any|all)$/, 'LIKE with ANY or ALL'],
  [/\) (search|cycle)$/, 'SEARCH or CYCLE'],
  [/^group by distinct$/, 'GROUP BY DISTINCT'],
  [/\( (describe|show|summarize)$/, 'DESCRIBE or SHOW as a subquery'],
  [/ collate$/, 'COLLATE'],
  [/^explain \( (?!analy)\w+$/, 'An option of EXPLAIN other than ANALYZE'],
  [/^set variable \w+$/, 'SET VARIABLE'],
  [/\* (i?like|glob|similar)$/, 'A pattern after *'],
  [/\brows? with$/, 'WITH TIES'],
  [/\boverlaps( \()?$/, 'OVERLAPS'],
  [/ array \($|(\bas|::) \w+ array$/, 'An array'],
  [/^(row|struct|map) \( \w+$/, 'A nested type'],
  [/^(as|::) interval (year|month|day|hour|minute|second)$/, 'A unit in the type INTERVAL'],
];

/** Explains why the grammar refused `tokens[index]`, or the end of the statement if there is no such token. */
export function syntaxError(text: string, start: StartSymbol, tokens: readonly Token[], index: number): SqlError {
  const found = tokens[index];
  const end = tokens.at(-1)?.end ?? 0;
  const span = { start: found?.start ?? end, end: found?.end ?? end };
  if (found?.category === categories.invalid) return new SqlError('syntax', found.value, span);
  const feature = start === 'statement' ? unsupportedFeature(tokens, index) : undefined;
  if (feature) return new SqlError('notSupported', `${feature} is not supported`, span);

  const expected = expectedTerminals(start, tokens.slice(0, index));
  const place = found ? `or near "${abbreviate(text.slice(found.start, found.end))}"` : 'end of input';
  return new SqlError('syntax', `Syntax error at ${place}`, span, hint(start, tokens, index, expected));
}

function unsupportedFeature(tokens: readonly Token[], index: number): string | undefined {
  const word = wordOf(tokens[index]);
  const verb = tokens[0]?.text ?? '';
  if (word === 'pivot' || word === 'unpivot' || (index === 0 && foreignStatements.has(word))) return word.toUpperCase();
  if (index <= 4 && (verb === 'create' || verb === 'drop') && foreignObjects.has(word)) {
    return `${verb} ${word}`.toUpperCase();
  }
  const around = [index - 2, index - 1, index].map((at) => wordOf(tokens[at]) || (tokens[at]?.text ?? '')).join(' ');
  const afterPercent = tokens[index - 3]?.text === 'limit' && tokens[index - 1].text === '%';
  if (afterPercent || around === 'limit  percent') return 'LIMIT with a percentage';
  const ahead = `${word || tokens[index]?.text} ${wordOf(tokens[index + 1]) || tokens[index + 1]?.text}`;
  if (ahead === 'with no') return 'WITH NO DATA';
  if (/^(with rollup|using key|for (update|share))$/.test(ahead)) return ahead.toUpperCase();
  if (word === 'for' && tokens[index + 2]?.text === 'in') return 'A list comprehension';
  if (ahead === '@ >') return 'The operator @>';
  const isField = (dot: number) => tokens[dot]?.text === '.' && [')', ']'].includes(tokens[dot - 1]?.text);
  // After a bracket, only what follows the name shows that it is no chained call.
  if ([index - 2, index - 1, index].some(isField)) return 'A field of a nested value';
  return foreignForms.find(([pattern]) => pattern.test(around))?.[1];
}

/** The token in lower case if it is a word without quotes, and otherwise empty. */
function wordOf(token: Token | undefined): string {
  return token?.category.classes.includes('word') && !token.category.quoted ? token.value.toLowerCase() : '';
}

function abbreviate(source: string): string {
  return source.length > 40 ? `${source.slice(0, 40)}…` : source;
}

function hint(start: StartSymbol, tokens: readonly Token[], index: number, expected: Set<string>): string | undefined {
  const found = tokens[index];
  const misspelt = misspelling(found, () => expected);
  if (misspelt) return misspelt;
  const expectation = describe(expected);
  if (wordOf(found) && expected.has('%name')) {
    return `${expectation} To use the reserved word ${wordOf(found).toUpperCase()} as a name, put it in double quotes.`;
  }
  // A misspelt keyword is often read as an alias, and then the token after it is refused.
  return (
    misspelling(tokens[index - 1], () => expectedTerminals(start, tokens.slice(0, index - 1)), found) ?? expectation
  );
}

function misspelling(token: Token | undefined, expected: () => Set<string>, next = token): string | undefined {
  if (token?.category !== categories.word || token.value.length < 4 || !next) return undefined;
  const keyword = closest(token.value, keywordsIn(expected()));
  return keyword && `Did you mean ${keyword} in place of "${token.value}"?`;
}

export function keywordsIn(expected: ReadonlySet<string>): string[] {
  return [...expected].filter((symbol) => /^'\w/.test(symbol)).map((symbol) => symbol.slice(1).toUpperCase());
}

function describe(expected: Set<string>): string | undefined {
  if (expected.has("'case")) return 'Expected an expression.';
  if (expected.has("'lateral")) return 'Expected a table.';
  if (expected.has("'create")) return 'Expected a statement.';
  const signs = [...expected].filter((symbol) => /^'\W/.test(symbol)).map((symbol) => `"${symbol.slice(1)}"`);
  const names = ['%name', '%function', '%word'].some((name) => expected.has(name)) ? ['a name'] : [];
  const numbers = expected.has('%integer') || expected.has('%number') ? ['a number'] : [];
  const choices = [...names, ...numbers, ...signs, ...keywordsIn(expected)];
  if (choices.length > 8) return closer(expected);
  const last = choices.pop();
  return last && `Expected ${choices.length > 0 ? `${choices.join(', ')} or ` : ''}${last}.`;
}

/** Among many choices, the one that ends an open construct is the most likely to have been forgotten. */
function closer(expected: Set<string>): string | undefined {
  const word = [')', ']', 'then', 'end', 'on'].find((text) => expected.has(`'${text}`));
  return word && `Is ${word.length === 1 ? `"${word}"` : word.toUpperCase()} missing?`;
}
