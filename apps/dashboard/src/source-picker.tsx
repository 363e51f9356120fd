import { Icon } from '@caraway/app-shared/icon.tsx';
import { useSyncExternalStore } from 'react';
import { displayName, keyOf, type TableName } from './model/source.ts';
import { flights, isFlights } from './sample/flights.ts';

function onNavigation(listener: () => void): () => void {
  window.addEventListener('hashchange', listener);
  return () => window.removeEventListener('hashchange', listener);
}

function tableOf(key: string): TableName {
  const parts = new URLSearchParams(key);
  const table = parts.get('table');
  return table === null ? flights : { schema: parts.get('schema') ?? 'main', table };
}

/** The choice is kept in the address, so that reloading, bookmarks and the back button all work. */
export const useChosenTable = () => tableOf(useSyncExternalStore(onNavigation, () => location.hash.slice(1)));

export function chooseTable(name: TableName): void {
  location.hash = keyOf(name);
}

const titleOf = (name: TableName) => (isFlights(name) ? 'US flights, 2001' : displayName(name));

/** The page's title, with an unseen list of the tables over it. */
export function SourcePicker({ sources, chosen }: { sources: readonly TableName[]; chosen: TableName }) {
  const names = new Map([flights, ...sources, chosen].map((name) => [keyOf(name), titleOf(name)]));
  return (
    <div className="source-picker">
      <h2>{titleOf(chosen)}</h2>
      <Icon name="down" />
      <select aria-label="Table" value={keyOf(chosen)} onChange={({ target }) => chooseTable(tableOf(target.value))}>
        {[...names].map(([key, title]) => (
          <option key={key} value={key}>
            {title}
          </option>
        ))}
      </select>
    </div>
  );
}
