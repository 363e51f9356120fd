/** A statement is judged against the catalog as the statements before it in its script would leave it. */
import { parseRepaired, parseTokens, splitScript, type Token } from '@caraway/sql/editing/index';
import { define } from './definitions.ts';
import { attempt, type Environment } from './environment.ts';
import { locate, type Place } from './place.ts';

export interface Surroundings {
  /** Those of the statement that holds the offset. */
  readonly tokens: readonly Token[];
  readonly environment: Environment;
}

/** Undefined if the script is past the parser's limits. */
export function surroundingsOf(text: string, offset: number, initial: Environment): Surroundings | undefined {
  let environment = initial;
  for (const { tokens, end } of attempt(() => splitScript(text)) ?? []) {
    if (offset <= end) return { tokens, environment };
    if (!/^(create|alter|drop)$/.test(tokens[0]?.text ?? '')) continue;
    environment = attempt(() => define(parseTokens(text, 'statement', tokens), environment)) ?? environment;
  }
  return undefined;
}

export function placeOf(word: Token, text: string, { tokens, environment }: Surroundings): Place | undefined {
  const statement = parseRepaired(text, tokens);
  return statement && locate(statement, word, environment.options);
}
