import type * as sql from '@caraway/sql';
import { parseTokens, splitScript } from '@caraway/sql/editing/index';
import { bindOverRows, bindQuery, bindWrite, findEntry } from '../binder/index.ts';
import { scanTable } from '../binder/tables.ts';
import type { Span } from '../errors.ts';
import { define, requireName } from './definitions.ts';
import { type Environment, isFaultOfText } from './environment.ts';

export interface Diagnostic {
  readonly code: string;
  /** It ends with the error's hint, such as "Did you mean …?". */
  readonly message: string;
  readonly span: Span;
}

/** Throws the statement's first error, or gives the environment after it. */
function check(node: sql.Statement, environment: Environment): Environment {
  const { options } = environment;
  switch (node.kind) {
    case 'query':
      bindQuery(node, options);
      break;
    case 'insert':
    case 'update':
    case 'delete':
    case 'merge': {
      const { target } = bindWrite(node, options);
      const name = node.table.alias?.name.text ?? target.name;
      if (node.returning.length > 0) bindOverRows(node.returning, name, scanTable(target.table), options);
      break;
    }
    case 'explain':
      check(node.statement, environment);
      break;
    case 'describe':
      if (node.target.kind === 'query') bindQuery(node.target, options);
      else findEntry(options.catalog, node.target);
      break;
    case 'truncate':
    case 'vacuum':
    case 'analyze':
      if (node.table) findEntry(options.catalog, node.table);
      break;
    case 'set':
      requireName('setting', node.name, environment.settings);
      break;
  }
  return define(node, environment);
}

/** The first error of each statement. Nothing is run. */
export function validate(text: string, initial: Environment): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];

  function diagnose<Result>(whole: Span, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!isFaultOfText(error)) throw error;
      const { code, message, hint, span = whole } = error;
      diagnostics.push({ code, message: hint ? `${message}. ${hint}` : message, span });
      return undefined;
    }
  }

  let environment = initial;
  for (const { tokens } of diagnose({ start: 0, end: text.length }, () => splitScript(text)) ?? []) {
    if (tokens.length === 0) continue;
    const whole = { start: tokens[0].start, end: tokens[tokens.length - 1].end };
    environment = diagnose(whole, () => check(parseTokens(text, 'statement', tokens), environment)) ?? environment;
  }
  return diagnostics;
}
