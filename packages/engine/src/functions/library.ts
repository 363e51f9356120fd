import type { SqlFunction } from './function.ts';

/** Every built-in function, under its heading in the reference. */
export const LIBRARY: Readonly<Record<string, readonly SqlFunction[]>> = {};
