import type { Node } from '../tree/node.ts';

/**
 * The pieces of syntax in one node that some dialect lacks, named as an error message names them. A dialect lists
 * those that it lacks by these names.
 */
export function featuresOf(node: Node): (string | false | undefined)[] {
  switch (node.kind) {
    case 'unary':
    case 'binary':
    case 'like':
      return [`The operator ${node.operator.toUpperCase()}`];
    case 'between':
      return [node.symmetric && 'BETWEEN SYMMETRIC'];
    case 'cast':
      return [node.try && 'TRY_CAST'];
    case 'interval':
      return [node.to && 'An interval of several fields', `The interval unit ${node.unit.toUpperCase()}`];
    case 'star':
      return [node.exclude.length + node.replace.length + node.rename.length > 0 && 'Changing the columns of *'];
    case 'call':
      return [node.filter && 'FILTER', node.ignoreNulls && 'IGNORE NULLS', node.withinGroup[0] && 'WITHIN GROUP'];
    case 'frame':
      return [node.unit === 'groups' && 'A GROUPS frame', node.exclude && 'EXCLUDE in a frame'];
    case 'orderItem':
      return [node.expression.kind === 'star' && 'ORDER BY ALL'];
    case 'select':
      return [
        node.distinctOn[0] && 'DISTINCT ON',
        node.qualify && 'QUALIFY',
        node.sample && 'USING SAMPLE',
        node.groupBy[0]?.kind === 'star' && 'GROUP BY ALL',
      ];
    case 'grouping':
      return [node.type.toUpperCase()];
    case 'commonTable':
      return [node.materialized !== undefined && 'MATERIALIZED'];
    case 'setOperation':
    case 'mergeInsert':
    case 'mergeUpdate':
      return [node.byName && 'BY NAME'];
    case 'join':
      return [`${node.type.toUpperCase()} JOIN`, node.modifier && `${node.modifier.toUpperCase()} JOIN`];
    case 'sample':
      return ['TABLESAMPLE', node.unit === 'rows' && 'A sample of a number of rows'];
    case 'insert':
      return [node.byName && 'BY NAME', node.returning[0] && 'RETURNING'];
    case 'onConflict':
      return ['ON CONFLICT', node.action === 'replace' && 'INSERT OR REPLACE'];
    case 'update':
      return [node.from[0] && 'UPDATE … FROM', node.returning[0] && 'RETURNING'];
    case 'delete':
      return [node.using[0] && 'DELETE … USING', node.returning[0] && 'RETURNING'];
    case 'merge':
      return ['MERGE', node.using[0] && 'MERGE without ON', node.returning[0] && 'RETURNING'];
    case 'createTable':
    case 'createIndex':
    case 'createSchema':
      return [node.ifExists === 'replace' && 'OR REPLACE, other than of a view,'];
    case 'keyConstraint':
      return [node.type.toUpperCase()];
    case 'drop':
      return [node.object === 'label' && 'A label'];
    case 'createLabel':
      return ['A label'];
    case 'checkDatabase':
      return ['CHECK DATABASE'];
    case 'transaction':
      return [node.mode === 'immediate' && 'BEGIN IMMEDIATE'];
    case 'rebuild':
    case 'vacuum':
    case 'analyze':
    case 'describe':
    case 'show':
    case 'explain':
      return [node.kind.toUpperCase()];
    default:
      return [];
  }
}
