import { and, filter } from '../../plan/builder.ts';
import { rule } from '../rule.ts';

/** A filter over a filter is one filter. The lower condition stays first, since it may guard the upper. */
export const mergeFilters = rule('merge-filters', ['filter'], (node) =>
  node.input.kind === 'filter' ? filter(node.input.input, and(node.input.condition, node.condition)) : undefined,
);
