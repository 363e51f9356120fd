import { count } from '@caraway/app-shared/format.ts';
import { Problem } from '@caraway/app-shared/problem.tsx';
import type { ImportJob } from './use-imports.ts';

export function ImportList({ jobs, onDismiss }: { jobs: readonly ImportJob[]; onDismiss(job: ImportJob): void }) {
  return (
    <ul className="imports" aria-label="Imports" aria-live="polite">
      {jobs.map((job) => (
        <li key={job.id}>
          <div className="heading">
            <strong title={job.file.name}>{job.file.name}</strong>
            <button type="button" className="link" onClick={() => onDismiss(job)}>
              {job.state.kind === 'loading' ? 'Stop' : 'Dismiss'}
            </button>
          </div>
          <JobState job={job} />
        </li>
      ))}
    </ul>
  );
}

function JobState({ job: { file, state } }: { job: ImportJob }) {
  switch (state.kind) {
    case 'loading':
      return <progress value={state.fraction} aria-label={`Loading ${file.name}`} />;
    case 'failed':
      return <Problem title="Nothing was loaded" error={state.error} />;
    case 'done':
      return (
        <>
          <p>
            {count(state.result.rowCount, 'row')} in <code>{state.table}</code>
          </p>
          {state.result.warnings.map((warning) => (
            <p key={warning} className="warning">
              {warning}
            </p>
          ))}
        </>
      );
  }
}
