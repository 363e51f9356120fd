import type * as sql from '@caraway/sql';
import type { Expression } from '../plan/expression.ts';
import { expressionName } from './column-names.ts';
import { expandStars, findField, type Output, useField } from './columns.ts';
import { type Aliases, bind, firstAliases, inClause, keyOf, type Names, type Scope } from './scope.ts';

/** A select list with its stars expanded. Of two equal aliases, the later one counts. */
export interface SelectList extends Aliases {
  readonly items: readonly Output[];
}

export function selectList(written: readonly sql.SelectItem[], names: Names): SelectList {
  const items = expandStars(written, names);
  const positions = new Map<string, number>();
  items.forEach(({ alias, field }, index) => {
    if (alias && !field) positions.set(keyOf(alias), index);
  });
  return { items, positions, count: items.length };
}

/** An item can use the aliases of those before it. */
export function bindOutput(list: SelectList, index: number, scope: Scope): Expression {
  const item = list.items[index];
  if (item.field) return useField(item.field, scope, item);
  return bind(item.expression, inClause(scope, scope.clause, firstAliases(list, index)));
}

/** A column keeps the spelling that its table gave it. */
export function outputName({ alias, field, expression }: Output, names: Names): string {
  const given = alias?.text ?? field?.name;
  if (given !== undefined) return given;
  if (expression.kind !== 'identifier') return expressionName(expression);
  const { components } = expression;
  return findField(names, components, expression)?.name ?? components[components.length - 1].text;
}
