import { Dialog } from '@caraway/app-shared/dialog.tsx';
import { tableNameFor } from '@caraway/app-shared/files/table-name.ts';
import { count } from '@caraway/app-shared/format.ts';
import { Icon } from '@caraway/app-shared/icon.tsx';
import type { Format } from '@caraway/client';
import { useState } from 'react';
import { download } from '../download.ts';
import { useCopy } from '../grid/clipboard.ts';
import { useNotifier } from '../notices.tsx';
import type { Answer, Session } from '../query/session.ts';
import { exportAnswer } from './export.ts';

const formats: readonly { format: Format; name: string; note: string }[] = [
  { format: 'csv', name: 'CSV', note: 'For spreadsheets. Text cannot run as a formula' },
  { format: 'parquet', name: 'Parquet', note: 'Small, and keeps the types' },
  { format: 'json', name: 'JSON', note: 'An array of objects' },
  { format: 'ndjson', name: 'NDJSON', note: 'An object on each line' },
  { format: 'arrow', name: 'Arrow', note: 'An IPC file' },
];

export function ResultActions({ answer, session, title }: { answer: Answer; session: Session; title: string }) {
  const notifier = useNotifier();
  const copy = useCopy();
  const [isOpen, setOpen] = useState(false);
  const [saving, setSaving] = useState<Format>();

  async function save(format: Format) {
    setSaving(format);
    try {
      download(await exportAnswer(answer, session, format), `${tableNameFor(title, [])}.${format}`);
    } catch (error) {
      notifier.fail('The export failed', error);
    }
    setSaving(undefined);
    setOpen(false);
  }

  return (
    <div className="result-actions">
      <button type="button" className="quiet" onClick={() => copy(answer, { withNames: true })}>
        <Icon name="copy" />
        <span className="wide-only">Copy</span>
      </button>
      <button type="button" className="quiet" onClick={() => setOpen(true)}>
        <Icon name="download" />
        <span className="wide-only">Export</span>
      </button>
      {isOpen && (
        <Dialog
          title={answer.isCut ? 'Export all the rows' : `Export ${count(answer.rows.length, 'row')}`}
          onClose={() => setOpen(false)}
        >
          <div className="formats narrow">
            {formats.map(({ format, name, note }) => (
              <button
                key={format}
                type="button"
                aria-disabled={saving !== undefined}
                onClick={() => saving ?? save(format)}
              >
                <strong>{name}</strong>
                <small>{note}</small>
                {saving === format && <span className="spinner" />}
              </button>
            ))}
          </div>
        </Dialog>
      )}
    </div>
  );
}
