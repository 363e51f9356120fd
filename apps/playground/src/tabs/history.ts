import { Stored } from '../stored.ts';

export interface HistoryEntry {
  readonly text: string;
  /** Milliseconds from 1970. */
  readonly time: number;
  readonly summary: string;
  readonly failed: boolean;
}

const mostEntries = 200;
/** Leaves most of localStorage to the tabs. */
const mostCharacters = 1_000_000;

const isEntry = (entry: Partial<HistoryEntry> | null) =>
  typeof entry?.text === 'string' && typeof entry.summary === 'string' && Number.isFinite(entry.time);

/** Newest first, with each text once. */
export const queryHistory = new Stored<readonly HistoryEntry[]>(
  'history',
  [],
  (value) => Array.isArray(value) && value.every(isEntry),
);

export function remember(script: string, summary: string, failed = false): void {
  const text = script.trim();
  if (text === '' || text.length > mostCharacters / 4) return;
  const entries = [
    { text, time: Date.now(), summary, failed },
    ...queryHistory.get().filter((old) => old.text !== text),
  ];
  let characters = 0;
  queryHistory.set(
    entries.slice(0, mostEntries).filter((entry) => {
      characters += entry.text.length;
      return characters <= mostCharacters;
    }),
  );
}

/** Closing a tab asks no question, because its text can be found again here. */
export function rememberClosed(text: string): void {
  if (!queryHistory.get().some((entry) => entry.text === text.trim())) remember(text, 'From a closed tab');
}
