import { Dialog } from '@caraway/app-shared/dialog.tsx';
import { tableNameFor } from '@caraway/app-shared/files/table-name.ts';
import { count } from '@caraway/app-shared/format.ts';
import { Problem } from '@caraway/app-shared/problem.tsx';
import type { Database } from '@caraway/client';
import { type SubmitEvent, useCallback, useState } from 'react';
import { byteSize } from '../format.ts';
import { useNotifier } from '../notices.tsx';
import { Placeholder } from '../placeholder.tsx';
import { type Task, useTask } from '../use-task.ts';
import { Findings, guesses } from './findings.tsx';
import { type Corrections, mostBadRows, type Preview, previewFile } from './preview.ts';
import { PreviewTable } from './preview-table.tsx';
import { ReadingOptions, withControlNames } from './reading-options.tsx';
import { useImport } from './use-import.ts';

interface ImportDialogProps {
  db: Database;
  file: File;
  /** The names of the tables that exist. */
  taken: readonly string[];
  onImported(table: string): void;
  onClose(): void;
}

/** Enter accepts all that was detected, so a good file needs one key. */
export function ImportDialog({ db, file, taken, onImported, onClose }: ImportDialogProps) {
  const notifier = useNotifier();
  const [typedName, setTypedName] = useState<string>();
  const [corrections, setCorrections] = useState<Corrections>({});
  const [ifExists, setIfExists] = useState<'append' | 'replace'>('append');
  const [skipsBadRows, setSkipsBadRows] = useState(false);
  const { state, start, stop } = useImport(db, file);
  const preview = useTask(useCallback((signal) => previewFile(file, corrections, signal), [file, corrections]));
  const name = typedName ?? tableNameFor(file.name, taken);
  const table = name.trim();
  const isLoading = state.kind === 'loading';
  const exists = !isLoading && taken.some((other) => other.toLowerCase() === table.toLowerCase());

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    if (isLoading) return;
    setTypedName(name);
    const errorMax = skipsBadRows ? mostBadRows : 0;
    const result = await start(table, { ...corrections, errorMax, ifExists: exists ? ifExists : 'error' });
    if (!result) return;
    onImported(table);
    const hasNews =
      result.rejected.length > 0 || guesses(result).some((guess) => !preview.value?.warnings.includes(guess));
    if (hasNews) return;
    notifier.tell(`Imported ${count(result.rowCount, 'row')} into ${table}`);
    onClose();
  }

  if (state.kind === 'done') {
    return (
      <Dialog key="report" title={`Imported ${count(state.result.rowCount, 'row')} into ${table}`} onClose={onClose}>
        <Findings result={state.result} verdict="left out" />
        <div className="dialog-actions">
          <button type="button" className="primary" onClick={onClose}>
            Done
          </button>
        </div>
      </Dialog>
    );
  }

  return (
    <Dialog title={`Import ${file.name}`} onClose={onClose}>
      <form className="import" onSubmit={submit}>
        <fieldset disabled={isLoading}>
          <div className="destination">
            <label className="field">
              Table name
              <input
                required
                pattern=".*\S.*"
                spellCheck={false}
                value={name}
                onChange={({ target }) => setTypedName(target.value)}
              />
            </label>
            {exists && (
              <label className="field">
                That table exists
                <select value={ifExists} onChange={({ target }) => setIfExists(target.value as typeof ifExists)}>
                  <option value="append">Add the rows, in its own types</option>
                  <option value="replace">Replace it</option>
                </select>
              </label>
            )}
            <p className="muted">{describe(file, preview.value)}</p>
          </div>
          {!/\.(parquet|arrow|feather)$/i.test(file.name) && (
            <ReadingOptions value={corrections} onChange={setCorrections} />
          )}
          <PreviewPanel preview={preview} corrections={corrections} onChange={setCorrections} />
        </fieldset>
        {state.kind === 'choosing' && state.error !== undefined && (
          <Problem title="Nothing was imported" error={withControlNames(state.error)} />
        )}
        <div className="dialog-actions">
          {isLoading ? (
            <label className="loading">
              <progress value={state.fraction} />
              {count(state.rows, 'row')} read
            </label>
          ) : (
            <label>
              <input
                type="checkbox"
                checked={skipsBadRows}
                onChange={({ target }) => setSkipsBadRows(target.checked)}
              />
              Leave out bad rows
            </label>
          )}
          <button type="button" onClick={isLoading ? stop : onClose}>
            {isLoading ? 'Stop' : 'Cancel'}
          </button>
          <button type="submit" className="primary" aria-disabled={isLoading}>
            Import
          </button>
        </div>
      </form>
    </Dialog>
  );
}

function describe(file: File, preview: Preview | undefined): string {
  const parts = [byteSize(file.size)];
  if (preview)
    parts.push(
      count(preview.columns.length, 'column'),
      `${preview.isPartial ? 'checked the first ' : ''}${count(preview.rowCount, 'row')}`,
    );
  return parts.join(' · ');
}

interface PreviewPanelProps {
  preview: Task<Preview>;
  corrections: Corrections;
  onChange(corrections: Corrections): void;
}

function PreviewPanel({ preview: { value, error, isPending }, corrections, onChange }: PreviewPanelProps) {
  const { types = {} } = corrections;
  if (error) {
    return (
      <div>
        <Problem title="The file cannot be read this way" error={withControlNames(error)} />
        {corrections.types && (
          <button type="button" className="link" onClick={() => onChange({ ...corrections, types: undefined })}>
            Go back to the detected types
          </button>
        )}
      </div>
    );
  }
  if (!value) {
    return (
      <div className="preview">
        <Placeholder title="Reading the file" isBusy />
      </div>
    );
  }
  return (
    <div aria-busy={isPending}>
      <PreviewTable
        preview={value}
        chosen={types}
        onChoose={(column, type) => onChange({ ...corrections, types: { ...types, [column]: type } })}
      />
      <Findings result={value} verdict="cannot be read" />
    </div>
  );
}
