import { DropOverlay, FilePicker } from '@caraway/app-shared/files/file-inputs.tsx';
import { Icon } from '@caraway/app-shared/icon.tsx';
import { Problem } from '@caraway/app-shared/problem.tsx';
import type { Database } from '@caraway/client';
import { useLiveQuery } from '@caraway/client/react';
import { useMemo, useState } from 'react';
import { Board } from './board/board.tsx';
import { ImportList } from './imports/import-list.tsx';
import { useImports } from './imports/use-imports.ts';
import { type CatalogRow, catalogQuery, displayName, keyOf, sourcesOf } from './model/source.ts';
import { isFlights } from './sample/flights.ts';
import { FlightsCredit, FlightsLoader } from './sample/flights-loader.tsx';
import { chooseTable, SourcePicker, useChosenTable } from './source-picker.tsx';

export function App({ db }: { db: Database }) {
  const { sources, error } = useSources(db);
  const chosen = useChosenTable();
  const imports = useImports(db, (table) => chooseTable({ schema: 'main', table }));
  const [toolbar, setToolbar] = useState<HTMLElement | null>(null);
  const source = sources?.find((candidate) => keyOf(candidate) === keyOf(chosen));

  function content() {
    if (error) {
      return (
        <div className="notice">
          <Problem title="The tables could not be listed" error={error} showsPlace={false} />
        </div>
      );
    }
    if (!sources) return <p className="empty">Opening your database…</p>;
    if (source) return <Board key={keyOf(source)} db={db} source={source} toolbar={toolbar} />;
    if (isFlights(chosen)) return <FlightsLoader db={db} />;
    return (
      <div className="notice">
        <h2>There is no table named {displayName(chosen)}</h2>
        <p>Pick another, or drop a CSV, JSON, Parquet or Arrow file anywhere on this page.</p>
      </div>
    );
  }

  return (
    <main className="page">
      <div className="page-heading">
        <SourcePicker sources={sources ?? []} chosen={chosen} />
        <FilePicker className="button" onFiles={imports.add}>
          <Icon name="upload" /> Open a file
        </FilePicker>
        <div className="actions" ref={setToolbar} />
      </div>
      <ImportList jobs={imports.jobs} onDismiss={imports.dismiss} />
      {content()}
      {isFlights(chosen) && source && <FlightsCredit />}
      <DropOverlay onFiles={imports.add} />
    </main>
  );
}

/** The tables and views. */
function useSources(db: Database) {
  const { result, error } = useLiveQuery<CatalogRow>(db, catalogQuery, [], { rowMode: 'array' });
  return { sources: useMemo(() => result && sourcesOf(result.rows), [result]), error };
}
