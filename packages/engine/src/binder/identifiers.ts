/** What a name in an expression means: a column, a word of the language, or a key within a JSON column. */
import type * as sql from '@caraway/sql';
import { type Expression, literal } from '../plan/expression.ts';
import { BOOLEAN, isJson, VARCHAR } from '../types/type.ts';
import { bindBareFunction } from './calls.ts';
import { apply } from './coercion.ts';
import { findColumn, missingColumn } from './columns.ts';
import { keyOf, type Scope } from './scope.ts';

/** These words are not reserved, so a column of the same name comes first. */
function bindWord({ components }: sql.Identifier, scope: Scope): Expression | undefined {
  if (components.length > 1 || components[0].quoted) return undefined;
  const word = keyOf(components[0]);
  return word === 'unknown' ? literal(null, BOOLEAN) : bindBareFunction(word, scope);
}

/** `body.user.name` is `body -> 'user' -> 'name'`. */
function bindJsonKey(node: sql.Identifier, scope: Scope): Expression | undefined {
  if (node.components.length === 1) return undefined;
  const holder = { ...node, components: node.components.slice(0, -1) };
  const document = findColumn(holder, scope) ?? bindJsonKey(holder, scope);
  if (!document || !isJson(document.type)) return undefined;
  return apply('->', document, literal(`$."${node.components[holder.components.length].text}"`, VARCHAR));
}

export function bindIdentifier(node: sql.Identifier, scope: Scope): Expression {
  return findColumn(node, scope) ?? bindWord(node, scope) ?? bindJsonKey(node, scope) ?? missingColumn(node, scope);
}
