export { type Position, positionOf, SqlError } from './errors.ts';
export type * from './tree/common.ts';
export { equal } from './tree/equal.ts';
export type * from './tree/expression.ts';
export type { Node } from './tree/node.ts';
export type * from './tree/query.ts';
export type * from './tree/statement.ts';
export { children, walk } from './tree/walk.ts';
