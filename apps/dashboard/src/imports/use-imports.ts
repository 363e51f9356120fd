import { tableNameFor } from '@caraway/app-shared/files/table-name.ts';
import { withOwnConnection } from '@caraway/app-shared/loading.ts';
import type { Database, ImportResult } from '@caraway/client';
import { useRef, useState } from 'react';

export type ImportState =
  | { readonly kind: 'loading'; readonly fraction: number }
  | { readonly kind: 'done'; readonly table: string; readonly result: ImportResult }
  | { readonly kind: 'failed'; readonly error: unknown };

export interface ImportJob {
  readonly id: number;
  readonly file: File;
  readonly controller: AbortController;
  readonly state: ImportState;
}

interface Imports {
  readonly jobs: readonly ImportJob[];
  add(files: readonly File[]): void;
  /** Takes a job off the list, and cancels it if it is still loading. */
  dismiss(job: ImportJob): void;
}

/** Loads each file into a new table, one after another so that two cannot choose the same name. */
export function useImports(db: Database, onLoaded: (table: string) => void): Imports {
  const [jobs, setJobs] = useState<readonly ImportJob[]>([]);
  const lastId = useRef(0);
  const lastLoad = useRef(Promise.resolve());

  async function load({ id, file, controller }: ImportJob): Promise<void> {
    const update = (state: ImportState) =>
      setJobs((all) => all.map((job) => (job.id === id ? { ...job, state } : job)));
    try {
      const table = tableNameFor(file.name, await tableNames(db));
      const result = await withOwnConnection(db, (connection) =>
        connection.import(table, file, {
          ifExists: 'error',
          signal: controller.signal,
          onProgress: ({ bytes }) => update({ kind: 'loading', fraction: bytes / (file.size || 1) }),
        }),
      );
      update({ kind: 'done', table, result });
      onLoaded(table);
    } catch (error) {
      update({ kind: 'failed', error });
    }
  }

  return {
    jobs,
    add(files) {
      for (const file of files) {
        const state = { kind: 'loading', fraction: 0 } as const;
        const job = { id: ++lastId.current, file, controller: new AbortController(), state };
        setJobs((all) => [...all, job]);
        lastLoad.current = lastLoad.current.then(() => load(job));
      }
    },
    dismiss({ id, controller }) {
      controller.abort();
      setJobs((all) => all.filter((job) => job.id !== id));
    },
  };
}

async function tableNames(db: Database): Promise<string[]> {
  const { rows } = await db.query<{ table_name: string }>(
    "SELECT table_name FROM information_schema.tables WHERE table_schema = 'main'",
  );
  return rows.map((row) => row.table_name);
}
