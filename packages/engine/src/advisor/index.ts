/** The advisor answers an editor's questions about text that may be half written. It needs only a catalog. */
export { complete } from './complete.ts';
export type { Environment } from './environment.ts';
export { hover } from './hover.ts';
export { validate } from './validate.ts';
