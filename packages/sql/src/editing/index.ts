/** For tools that work on text while it is being written. */
export { scan } from '../parser/lexer.ts';
export { parseTokens } from '../parser/parse.ts';
export { type StatementTokens, splitScript } from '../parser/split.ts';
export { keywordsIn } from '../parser/syntax-error.ts';
export { categories, type Token } from '../parser/token.ts';
export { parseRepaired, terminalsAfter } from './repair.ts';
