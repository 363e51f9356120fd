import { quoteName } from '@caraway/sql';
import { keywordsIn, terminalsAfter } from '@caraway/sql/editing/index';
import { type Candidate, plain } from './candidates.ts';
import type { Environment } from './environment.ts';
import type { Place } from './place.ts';
import { candidatesAt } from './roles.ts';
import { placeOf, surroundingsOf } from './script.ts';
import { type Word, wordAt } from './word.ts';

export interface Completion {
  readonly label: string;
  readonly insert: string;
  readonly kind: string;
  readonly detail?: string;
}

/** Stands in for the word, so that the statement has a name there whatever has been typed. */
const MARKER = ' _ ';
/** These are part of the language, and are never quoted. */
const BUILT_IN = new Set(['keyword', 'function', 'type', 'star']);

function isWholeSelectItem({ path: [word, identifier, item, holder] }: Place): boolean {
  if (identifier.kind !== 'identifier' || identifier.components.at(-1) !== word) return false;
  return item.kind === 'selectItem' && holder.kind !== 'star';
}

function insertionOf({ label, kind }: Candidate, { prefix, quoted }: Word): string {
  if (quoted) return `"${label.replaceAll('"', '""')}"`;
  if (!BUILT_IN.has(kind) && quoteName(label) !== label) return quoteName(label);
  const [isLower, isUpper] = [prefix === prefix.toLowerCase(), prefix === prefix.toUpperCase()];
  const cased = isLower === isUpper ? label : isLower ? label.toLowerCase() : label.toUpperCase();
  // In upper case, `straße` would be another name.
  return cased.toLowerCase() === label.toLowerCase() ? cased : label;
}

function completionOf(candidate: Candidate, word: Word): Completion {
  const { label, kind, details } = candidate;
  const detail = kind === 'table' || kind === 'view' ? undefined : details.join('; ');
  return { label, insert: insertionOf(candidate, word), kind, ...(detail && { detail }) };
}

function candidatesFor(word: Word, text: string, initial: Environment): Candidate[] {
  const marked = text.slice(0, word.start) + MARKER + text.slice(word.end);
  const surroundings = surroundingsOf(marked, word.start, initial);
  const index = surroundings?.tokens.findIndex(({ start }) => start === word.start + 1) ?? -1;
  if (!surroundings || index < 0) return [];
  const { tokens, environment } = surroundings;
  const terminals = terminalsAfter(tokens.slice(0, index));
  const takesName = ['%name', '%function', '%word'].some((terminal) => terminals.has(terminal));
  const place = takesName ? placeOf(tokens[index], marked, surroundings) : undefined;
  return [
    ...(place ? candidatesAt(place, environment) : []),
    ...plain('star', place && isWholeSelectItem(place) ? ['*'] : []),
    ...plain('keyword', keywordsIn(terminals).sort()),
  ];
}

/** The names and keywords that can stand at the cursor and begin as the word there does, nearest names first. */
export function complete(text: string, cursor: number, environment: Environment) {
  const word = wordAt(text, cursor);
  if (!word) return { replaced: '', items: [] };
  const prefix = word.prefix.toLowerCase();
  const items = new Map<string, Completion>();
  for (const candidate of candidatesFor(word, text, environment)) {
    const { label, kind } = candidate;
    const key = `${kind === 'alias' ? 'column' : kind} ${label.toLowerCase()}`;
    const fits = label !== '' && label.toLowerCase().startsWith(prefix) && !(word.quoted && BUILT_IN.has(kind));
    if (fits && !items.has(key)) items.set(key, completionOf(candidate, word));
  }
  return { replaced: text.slice(word.start, cursor), items: [...items.values()] };
}
