import { Dialog } from '@caraway/app-shared/dialog.tsx';
import { useState } from 'react';
import { Placeholder } from '../placeholder.tsx';
import { useStored } from '../stored.ts';
import { queryHistory } from './history.ts';

const timeFormat = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'short' });

export function HistoryDialog({ onChoose, onClose }: { onChoose(text: string): void; onClose(): void }) {
  const entries = useStored(queryHistory);
  const [search, setSearch] = useState('');
  const found = entries.filter(({ text }) => text.toLowerCase().includes(search.toLowerCase()));
  return (
    <Dialog title="History" onClose={onClose}>
      <label className="field">
        <span className="visually-hidden">Search the history</span>
        <input type="search" placeholder="Search" value={search} onChange={({ target }) => setSearch(target.value)} />
      </label>
      {found.length === 0 && (
        <Placeholder title={entries.length > 0 ? 'No query matches' : 'The queries that you run will be listed here'} />
      )}
      <ul className="history">
        {found.map(({ text, time, summary, failed }) => (
          <li key={text}>
            <button type="button" onClick={() => onChoose(text)}>
              <code>{text.slice(0, 400).replace(/\s+/g, ' ')}</code>
              <small className={failed ? 'failed' : undefined}>{summary}</small>
              <small>{timeFormat.format(time)}</small>
            </button>
          </li>
        ))}
      </ul>
      <div className="dialog-actions">
        <button type="button" aria-disabled={entries.length === 0} onClick={() => queryHistory.set([])}>
          Clear history
        </button>
      </div>
    </Dialog>
  );
}
