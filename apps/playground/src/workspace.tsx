import type { Database } from '@caraway/client';
import { useCallback, useEffect, useRef, useState } from 'react';
import { Editor, type EditorHandle } from './editor/editor.tsx';
import { DropOverlay, FilePicker } from './files/file-inputs.tsx';
import { ImportList } from './files/import-list.tsx';
import { useImports } from './files/use-imports.ts';
import { previewQuery } from './format.ts';
import { recall, remember } from './preferences.ts';
import { Outcome } from './results/outcome.tsx';
import { useRunner } from './results/use-runner.ts';
import { SamplePanel } from './sample-panel.tsx';
import { examples } from './samples.ts';
import { SchemaBrowser } from './schema/schema-browser.tsx';

const runShortcut = /Mac|iP/.test(navigator.platform) ? '⌘ Enter' : 'Ctrl Enter';

export function Workspace({ db }: { db: Database }) {
  const [initialText] = useState(() => recall('text') ?? examples[0].text);
  const editor = useRef<EditorHandle>(null);
  const { state, run, cancel } = useRunner(db);
  const runEditor = () => editor.current && run(editor.current.text());
  const show = useCallback(
    (text: string) => {
      editor.current?.replace(text);
      run(text);
      // On a phone, the list that was tapped is below the editor.
      window.scrollTo({ top: 0 });
    },
    [run],
  );
  const imports = useImports(db, (table) => show(previewQuery('main', table)));

  useEffect(() => {
    if (state.kind === 'failed') editor.current?.markError(state.text, state.error);
  }, [state]);

  return (
    <div className="workspace">
      <aside className="sidebar" aria-label="Data">
        <FilePicker onFiles={imports.add} />
        <ImportList jobs={imports.jobs} onDismiss={imports.dismiss} />
        <SchemaBrowser db={db} onPreview={(schema, table) => show(previewQuery(schema, table))} />
        <SamplePanel db={db} onExample={show} />
      </aside>
      <main className="query">
        <Editor ref={editor} initialText={initialText} onChange={(text) => remember('text', text)} onRun={runEditor} />
        <div className="toolbar">
          <button type="button" className="primary" onClick={runEditor}>
            Run
          </button>
          <button type="button" onClick={cancel} disabled={state.kind !== 'running'}>
            Cancel
          </button>
          <kbd>{runShortcut}</kbd>
        </div>
        <Outcome state={state} />
      </main>
      <DropOverlay onFiles={imports.add} />
    </div>
  );
}
