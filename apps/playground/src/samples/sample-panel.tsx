import { Problem } from '@caraway/app-shared/problem.tsx';
import type { TableInfo } from '../schema/catalog.ts';
import type { Draft, Opening } from '../tabs/use-tabs.ts';
import { examples } from './examples.ts';
import { samples as sampleList } from './samples.ts';
import type { Samples } from './use-samples.ts';

interface SamplePanelProps {
  samples: Samples;
  tables: readonly TableInfo[] | undefined;
  onOpen(draft: Draft, opening: Opening): void;
}

export function SamplePanel({ samples, tables, onOpen }: SamplePanelProps) {
  const isMissing = ({ table }: { table: string }) =>
    !tables?.some(({ schema, name }) => schema === 'main' && name === table);
  return (
    <section aria-label="Examples">
      <h2>Examples</h2>
      {samples.error !== undefined && <Problem title="The samples could not be loaded" error={samples.error} />}
      {tables && !samples.isLoading && sampleList.some(isMissing) && (
        <p className="note">
          <span>Some sample tables are missing.</span>
          <button type="button" className="link" onClick={samples.load}>
            Load them
          </button>
        </p>
      )}
      <ul>
        {examples.map((example) => (
          <li key={example.title}>
            <button
              type="button"
              className="entry"
              disabled={samples.isLoading}
              onClick={() => onOpen(example, { kind: 'run', view: example.view })}
            >
              <span>{example.title}</span>
              <small className="topic">{example.topic}</small>
            </button>
          </li>
        ))}
      </ul>
      <p className="credit">
        Sample data:{' '}
        {sampleList.map(({ source }) => (
          <span key={source.name}>
            <a href={source.url}>{source.name}</a>,{' '}
          </span>
        ))}
        by way of <a href="https://github.com/vega/vega-datasets">vega-datasets</a>.
      </p>
    </section>
  );
}
