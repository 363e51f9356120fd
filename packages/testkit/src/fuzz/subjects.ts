import { openCaraway } from '../engines/caraway.ts';
import type { Subject } from './campaign.ts';
import { indexStatements } from './data.ts';

/** Caraway as it is used, with its indexes, and with every optional rule switched off. */
export const carawaySubjects: readonly Subject[] = [
  { open: openCaraway, prepare: () => [] },
  { open: openCaraway, prepare: (tables) => tables.flatMap(indexStatements) },
  { open: openCaraway, prepare: () => ["SET disabled_rules = 'all'"] },
];
