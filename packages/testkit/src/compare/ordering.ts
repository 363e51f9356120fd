/** What the outermost ORDER BY and LIMIT of a query promise about its rows. */
export interface Ordering {
  /** The output columns sorted on, or 'hidden' when a key is not among them, so that ties cannot be seen. */
  readonly keys: readonly number[] | 'hidden';
  /** The query without its LIMIT, OFFSET or FETCH, if it has one. */
  readonly unlimited?: string;
}

/** A word, literal or symbol outside all parentheses, or a whole parenthesised group. */
interface Token {
  readonly text: string;
  readonly start: number;
}

const tokenPattern = /--.*|\/\*[\s\S]*?\*\/|'(?:[^']|'')*'|"(?:[^"]|"")*"|[\p{L}\p{N}_]+|\S/gu;
const directionWords = new Set(['asc', 'desc', 'nulls', 'first', 'last']);

/** Reads the text with a scanner of its own: the judge of the engine's answers should not share its parser. */
export function orderingOf(query: string, columnNames: readonly string[]): Ordering {
  const tokens = outermostTokens(query);
  const limit = tokens.find(({ text }) => ['limit', 'offset', 'fetch'].includes(text));
  const unlimited = limit && query.slice(0, limit.start);
  const words = tokens.filter(({ start, text }) => text !== ';' && (!limit || start < limit.start)).map((t) => t.text);
  const order = words.findIndex((word, index) => word === 'order' && words[index + 1] === 'by');
  if (order < 0) return { keys: [], unlimited };

  const names = columnNames.map((name) => name.toLowerCase());
  const selected = selectItems(words.slice(0, order));
  const keys = splitAtCommas(words.slice(order + 2)).flatMap((item) => {
    const key = item.filter((word, index) => index === 0 || !directionWords.has(word)).join(' ');
    if (key === 'all') return names.map((_, column) => column);
    if (/^\d+$/.test(key)) return Number(key) - 1;
    if (names.includes(key)) return names.indexOf(key);
    if (selected.length !== names.length) return -1;
    return selected.findIndex((text, column) => [key, `${key} as ${names[column]}`].includes(text));
  });
  return { keys: keys.includes(-1) ? 'hidden' : keys, unlimited };
}

function outermostTokens(query: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  let group = '';
  for (const { 0: raw, index } of query.matchAll(tokenPattern)) {
    if (raw.startsWith('--') || raw.startsWith('/*')) continue;
    group += raw.startsWith("'") ? raw : raw.toLowerCase().replace(/^"(.*)"$/s, '$1');
    if (raw === '(') depth++;
    if (raw === ')') depth--;
    if (depth > 0) continue;
    tokens.push({ text: group, start: index });
    group = '';
  }
  return tokens;
}

function selectItems(words: readonly string[]): string[] {
  const start = words.indexOf('select') + 1;
  const end = words.indexOf('from', start);
  const items = words.slice(words[start] === 'distinct' ? start + 1 : start, end < 0 ? undefined : end);
  return splitAtCommas(items).map((item) => item.join(' '));
}

function splitAtCommas(words: readonly string[]): string[][] {
  const items: string[][] = [[]];
  for (const word of words) {
    if (word === ',') items.push([]);
    else items[items.length - 1].push(word);
  }
  return items;
}
