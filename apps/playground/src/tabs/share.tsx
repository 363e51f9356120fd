import { Dialog } from '@caraway/app-shared/dialog.tsx';
import { useEffect, useEffectEvent, useState } from 'react';

/** The query goes in the fragment, which a browser does not send to the server. */
function linkTo(text: string): string {
  return new URL(`#${new URLSearchParams({ sql: text })}`, location.href).href;
}

/** Hands over the query of a link, and takes it out of the address so that a reload does not open it again. */
export function useSharedQuery(onQuery: (text: string) => void): void {
  const take = useEffectEvent(() => {
    const text = new URLSearchParams(location.hash.slice(1)).get('sql');
    if (text === null) return;
    history.replaceState(null, '', location.pathname + location.search);
    onQuery(text.replace(/\r\n?/g, '\n'));
  });
  useEffect(() => {
    const listener = () => take();
    listener();
    window.addEventListener('hashchange', listener);
    return () => window.removeEventListener('hashchange', listener);
  }, []);
}

export function ShareDialog({ text, onClose }: { text: string; onClose(): void }) {
  const [note, setNote] = useState('');
  const link = linkTo(text);
  async function copy() {
    try {
      await navigator.clipboard.writeText(link);
      setNote('Copied');
    } catch {
      setNote('The browser refused. Copy the link from the box.');
    }
  }
  return (
    <Dialog title="Share this query" onClose={onClose}>
      <p className="narrow">The link holds the SQL and none of your tables. It opens the query without running it.</p>
      <label className="field">
        Link
        <input readOnly value={link} onFocus={({ target }) => target.select()} />
      </label>
      <div className="dialog-actions">
        <output className="muted">{note}</output>
        <button type="button" className="primary" onClick={copy}>
          Copy link
        </button>
      </div>
    </Dialog>
  );
}
