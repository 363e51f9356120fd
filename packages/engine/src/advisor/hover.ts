import type { Span } from '../errors.ts';
import { type Candidate, sourceCandidate, valued } from './candidates.ts';
import { type Environment, sameWord } from './environment.ts';
import { tryBind } from './outliner.ts';
import { type Place, tableNamed } from './place.ts';
import { candidatesAt } from './roles.ts';
import { placeOf, surroundingsOf } from './script.ts';

export interface Meaning extends Span {
  readonly kind: string;
  readonly name: string[];
  readonly detail: string;
  readonly description?: string;
}

/** While a word is being typed it may become any of several things. Once it is written, what follows it decides. */
function suits({ kind }: Candidate, { path: [word, parent, holder] }: Place): boolean {
  if (word.kind === 'typeName') return kind === 'type';
  if (parent.kind === 'star' || (parent.kind === 'identifier' && parent.components.at(-1) !== word)) {
    return kind === 'table' || kind === 'schema';
  }
  if (parent.kind !== 'identifier') return true;
  const isCalled = holder.kind === 'call' && holder.name === parent;
  return isCalled === (kind === 'function') && (kind !== 'schema' || holder.kind === 'drop' || holder.kind === 'show');
}

function meaningAt(place: Place, environment: Environment): Candidate | undefined {
  const [word, parent] = place.path;
  const text = word.kind === 'name' ? word.text : word.kind === 'typeName' ? word.name : '';
  if (parent.kind === 'selectItem')
    return valued(text, 'alias', tryBind(parent.expression, place.scope), place.outliner);
  return candidatesAt(place, environment).find((each) => sameWord(each.label, text) && suits(each, place));
}

/** A view must be bound to know its columns, which is too much work for every view in a list of candidates. */
function columnsOfView({ path: [, name], outliner }: Place): readonly string[] {
  return name.kind === 'identifier' ? sourceCandidate(tableNamed(name, outliner).sources[0], outliner).details : [];
}

/** What the name that holds the cursor, or ends at it, refers to. */
export function hover(text: string, cursor: number, initial: Environment): Meaning | null {
  const surroundings = surroundingsOf(text, cursor, initial);
  const word = surroundings?.tokens.findLast(
    ({ start, end, category }) => start <= cursor && cursor <= end && category.classes.includes('word'),
  );
  const place = word && surroundings && placeOf(word, text, surroundings);
  const found = place && meaningAt(place, surroundings.environment);
  if (!found) return null;
  const { kind, name, details, description } = found;
  const detail = (kind === 'view' ? columnsOfView(place) : details).join('\n');
  return { start: word.start, end: word.end, kind, name: [...name], detail, ...(description && { description }) };
}
