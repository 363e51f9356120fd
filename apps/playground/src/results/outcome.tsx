import { Icon } from '@caraway/app-shared/icon.tsx';
import { Problem } from '@caraway/app-shared/problem.tsx';
import { useEffect, useMemo, useState } from 'react';
import { commandKey } from '../format.ts';
import { Grid } from '../grid/grid.tsx';
import { type Order, sorted } from '../grid/sorting.ts';
import { Placeholder } from '../placeholder.tsx';
import { PlanView } from '../plan/plan-view.tsx';
import type { Answer, Run, Session } from '../query/session.ts';
import { hasColumns, summarize } from '../query/summary.ts';
import type { RunState } from '../query/use-runner.ts';
import { ChartView } from './chart-view.tsx';
import { ResultActions } from './result-actions.tsx';
import { type View, views } from './views.ts';

interface OutcomeProps {
  state: RunState;
  session: Session;
  /** Names exported files. */
  title: string;
  /** What has to happen before the first run. */
  waiting: 'samples' | 'review' | 'query';
  view: View;
  onView(view: View): void;
}

export function Outcome({ state, session, title, waiting, view, onView }: OutcomeProps) {
  const [chosen, setChosen] = useState<Answer>();
  const [sorting, setSorting] = useState<{ source: Answer; order?: Order }>();
  // Neither may keep the rows of an earlier run in memory.
  if (state.kind === 'running' && (chosen || sorting)) {
    setChosen(undefined);
    setSorting(undefined);
  }
  const run = state.kind === 'finished' ? state.run : undefined;
  const answers = run?.ending.kind === 'done' ? run.answers : [];
  const tables = answers.filter(hasColumns);
  const source = chosen && answers.includes(chosen) ? chosen : (tables.at(-1) ?? answers.at(-1));
  const order = sorting?.source === source ? sorting?.order : undefined;
  const answer = useMemo(() => source && { ...source, rows: sorted(source, order) }, [source, order]);

  return (
    <section className="outcome" aria-label="Result">
      <div className="result-bar">
        <div className="segments">
          {views.map((option) => (
            <button
              key={option.view}
              type="button"
              aria-pressed={option.view === view}
              onClick={() => onView(option.view)}
            >
              <Icon name={option.icon} />
              {option.name}
            </button>
          ))}
        </div>
        {source && tables.length > 1 && (
          <select
            aria-label="Result shown"
            value={tables.indexOf(source)}
            onChange={({ target }) => setChosen(tables[target.selectedIndex])}
          >
            {[...tables.keys()].map((index) => (
              <option key={index} value={index}>
                Result {index + 1} of {tables.length}
              </option>
            ))}
          </select>
        )}
        <p className="summary" role="status">
          {run
            ? summarize(run, answer && hasColumns(answer) ? answer : undefined)
            : state.kind === 'running' && 'Running…'}
        </p>
        {answer && hasColumns(answer) && <ResultActions answer={answer} session={session} title={title} />}
      </div>
      {state.kind === 'idle' && <Waiting reason={waiting} />}
      {state.kind === 'running' && <Running />}
      {run && <Ending run={run} />}
      {source && answer && (
        <AnswerView
          key={answers.indexOf(source)}
          answer={answer}
          session={session}
          view={view}
          order={order}
          onOrder={(next) => setSorting({ source, order: next })}
        />
      )}
    </section>
  );
}

function Waiting({ reason }: { reason: OutcomeProps['waiting'] }) {
  switch (reason) {
    case 'samples':
      return <Placeholder title="Loading the sample data" isBusy />;
    case 'review':
      return (
        <Placeholder title="This query came from a link, and has not run">
          Read it first: SQL can change or delete your tables.
        </Placeholder>
      );
    case 'query':
      return (
        <Placeholder title="Results appear here">
          Run a query with {commandKey}+Enter, or drop a file anywhere on this page.
        </Placeholder>
      );
  }
}

function Running() {
  const [seconds, setSeconds] = useState(0);
  useEffect(() => {
    const began = performance.now();
    const timer = setInterval(() => setSeconds(Math.round((performance.now() - began) / 1000)), 1000);
    return () => clearInterval(timer);
  }, []);
  return <Placeholder title={seconds > 0 ? `Running for ${seconds} s` : 'Running'} isBusy />;
}

function Ending({ run: { ending, answers } }: { run: Run }) {
  const earlier = answers.length > 0 ? 'The statements before it have run.' : undefined;
  return (
    <>
      {ending.kind === 'failed' && <Problem title="Error" error={ending.error} />}
      {ending.kind === 'cancelled' && (
        <Placeholder title="The statement was stopped, and changed nothing">{earlier}</Placeholder>
      )}
      {ending.kind === 'done' && answers.length === 0 && <Placeholder title="There was no statement to run" />}
      <Warnings warnings={answers.flatMap(({ warnings }) => warnings)} />
    </>
  );
}

function Warnings({ warnings }: { warnings: readonly string[] }) {
  const [first, ...rest] = new Set(warnings);
  if (rest.length === 0) return first && <p className="result-warnings warning">{first}</p>;
  return (
    <details className="result-warnings warning">
      <summary>{first}</summary>
      {rest.map((warning) => (
        <p key={warning}>{warning}</p>
      ))}
    </details>
  );
}

interface AnswerViewProps {
  answer: Answer;
  session: Session;
  view: View;
  order: Order | undefined;
  onOrder(order: Order | undefined): void;
}

function AnswerView({ answer, session, view, order, onOrder }: AnswerViewProps) {
  if (view === 'plan') return <PlanView answer={answer} session={session} />;
  if (!hasColumns(answer)) return <Placeholder title="Done">The statement returned no rows.</Placeholder>;
  if (view === 'chart') return <ChartView table={answer} />;
  // Sorting only the first rows would pass them off as the least or the greatest.
  return <Grid table={answer} order={order} onOrder={answer.isCut ? undefined : onOrder} />;
}
