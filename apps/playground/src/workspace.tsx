import { DropOverlay, FilePicker } from '@caraway/app-shared/files/file-inputs.tsx';
import { Icon } from '@caraway/app-shared/icon.tsx';
import type { Database } from '@caraway/client';
import { useState } from 'react';
import { Backup } from './backup.tsx';
import { previewQuery } from './format.ts';
import { ImportDialog } from './import/import-dialog.tsx';
import { QueryPane } from './query/query-pane.tsx';
import { welcome } from './samples/examples.ts';
import { SamplePanel } from './samples/sample-panel.tsx';
import { useSamples } from './samples/use-samples.ts';
import { useCatalog } from './schema/catalog.ts';
import { SchemaBrowser } from './schema/schema-browser.tsx';
import { useSharedQuery } from './tabs/share.tsx';
import { TabBar } from './tabs/tab-bar.tsx';
import { type Draft, type Opening, useTabs } from './tabs/use-tabs.ts';

/** A phone shows one of these at a time. */
const screens = ['Query', 'Data'] as const;

export function Workspace({ db }: { db: Database }) {
  const tabs = useTabs();
  const catalog = useCatalog(db);
  const [screen, setScreen] = useState<(typeof screens)[number]>('Query');
  const [uploads, setUploads] = useState<readonly { id: string; file: File }[]>([]);
  const addFiles = (files: File[]) =>
    setUploads((waiting) => [...waiting, ...files.map((file) => ({ id: crypto.randomUUID(), file }))]);

  function open(draft: Draft, opening: Opening) {
    tabs.open(draft, opening);
    setScreen('Query');
  }
  const preview = (schema: string, table: string) =>
    open({ title: table, text: previewQuery(schema, table) }, { kind: 'run', view: 'table' });

  useSharedQuery((text) => open({ title: 'Shared query', text }, { kind: 'shared' }));
  // Someone who has begun to type, or has followed a link, is not interrupted.
  const samples = useSamples(db, () => {
    if (tabs.active.text === welcome.text) tabs.open(welcome, { kind: 'run', view: welcome.view });
  });

  return (
    <div className="workspace" data-screen={screen}>
      <aside className="sidebar" aria-label="Data">
        <div className="sidebar-content">
          <FilePicker className="drop-target" onFiles={addFiles}>
            <Icon name="upload" />
            <strong>Add a file</strong>
            <span>Drop CSV, JSON, Parquet or Arrow</span>
          </FilePicker>
          <SchemaBrowser db={db} catalog={catalog} isLoading={samples.isLoading} onPreview={preview} onOpen={open} />
          <SamplePanel samples={samples} tables={catalog.tables} onOpen={open} />
        </div>
        <Backup db={db} tables={catalog.tables} />
      </aside>
      <main className="queries">
        <TabBar tabs={tabs} />
        {tabs.visited.map((tab) => (
          <QueryPane
            key={tab.id}
            db={db}
            tab={tab}
            isActive={tab === tabs.active}
            opening={tabs.openings.get(tab.id)}
            schemaVersion={catalog.version}
            isPreparing={samples.isLoading && tab.text === welcome.text}
            onChange={(text) => tabs.edit(tab.id, { text })}
          />
        ))}
      </main>
      <nav className="screens" aria-label="Screens">
        {screens.map((name) => (
          <button key={name} type="button" aria-pressed={name === screen} onClick={() => setScreen(name)}>
            <Icon name={name === 'Query' ? 'code' : 'table'} />
            {name}
          </button>
        ))}
      </nav>
      {uploads.length > 0 && (
        <ImportDialog
          key={uploads[0].id}
          db={db}
          file={uploads[0].file}
          taken={(catalog.tables ?? []).filter(({ schema }) => schema === 'main').map(({ name }) => name)}
          onImported={(table) => preview('main', table)}
          onClose={() => setUploads((waiting) => waiting.filter((upload) => upload !== uploads[0]))}
        />
      )}
      <DropOverlay onFiles={addFiles} />
    </div>
  );
}
