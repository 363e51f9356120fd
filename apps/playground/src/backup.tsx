import { Dialog } from '@caraway/app-shared/dialog.tsx';
import { FilePicker } from '@caraway/app-shared/files/file-inputs.tsx';
import { count } from '@caraway/app-shared/format.ts';

import type { Database } from '@caraway/client';
import { useState } from 'react';
import { download } from './download.ts';
import { byteSize } from './format.ts';
import { useNotifier } from './notices.tsx';
import type { TableInfo } from './schema/catalog.ts';

export function Backup({ db, tables }: { db: Database; tables: readonly TableInfo[] | undefined }) {
  const notifier = useNotifier();
  const [isSaving, setSaving] = useState(false);
  const [chosen, setChosen] = useState<File>();
  const bytes = tables?.reduce((total, { size }) => total + (size ? size.bytes + size.indexBytes : 0), 0);

  async function save() {
    if (isSaving) return;
    setSaving(true);
    try {
      const blob = await db.backup();
      download(blob, `caraway-${new Date().toISOString().slice(0, 10)}.backup`);
      notifier.tell(`Saved a backup of ${byteSize(blob.size)}`);
    } catch (error) {
      notifier.fail('The backup failed', error);
    }
    setSaving(false);
  }

  return (
    <div className="backup">
      <span className="muted">{bytes !== undefined && `${byteSize(bytes)} stored`}</span>
      <button type="button" aria-disabled={isSaving} onClick={save}>
        {isSaving ? 'Saving…' : 'Back up'}
      </button>
      <FilePicker className="button" onFiles={([file]) => setChosen(file)}>
        Restore
      </FilePicker>
      {chosen && (
        <RestoreDialog db={db} file={chosen} tableCount={tables?.length ?? 0} onClose={() => setChosen(undefined)} />
      )}
    </div>
  );
}

interface RestoreProps {
  db: Database;
  file: File;
  tableCount: number;
  onClose(): void;
}

function RestoreDialog({ db, file, tableCount, onClose }: RestoreProps) {
  const notifier = useNotifier();
  const [isBusy, setBusy] = useState(false);

  async function restore() {
    setBusy(true);
    try {
      await db.restore(file);
      notifier.tell(`Restored ${file.name}`);
    } catch (error) {
      notifier.fail('Nothing was changed', error);
    }
    onClose();
  }

  return (
    <Dialog title={`Restore ${file.name}?`} onClose={onClose}>
      <p className="narrow">
        This replaces the whole database: {count(tableCount, 'table')}, any labels, and the saved dashboards. Your query
        tabs and history stay.
      </p>

      <div className="dialog-actions">
        <button type="button" onClick={onClose} disabled={isBusy}>
          Keep my data
        </button>
        <button type="button" className="danger" onClick={restore} disabled={isBusy}>
          {isBusy ? 'Restoring…' : 'Replace everything'}
        </button>
      </div>
    </Dialog>
  );
}
