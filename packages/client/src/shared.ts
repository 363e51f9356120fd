export type * from './api.ts';
export { CarawayError, type Position } from './errors.ts';
export { type Fragment, sql } from './fragment.ts';
