import { Problem } from '@caraway/app-shared/problem.tsx';
import { useCallback } from 'react';
import { Placeholder } from '../placeholder.tsx';
import { type Answer, isWrite, type Session } from '../query/session.ts';
import { useTask } from '../use-task.ts';
import { PlanTree } from './plan-tree.tsx';

interface PlanViewProps {
  answer: Answer;
  session: Session;
}

export function PlanView({ answer, session }: PlanViewProps) {
  if (answer.kind === 'explain') return <PlanTree lines={answer.rows.map(String)} />;
  if (answer.kind === 'query' || isWrite(answer.kind)) return <Explained answer={answer} session={session} />;
  return (
    <Placeholder title="This statement has no plan">Queries, INSERT, UPDATE, DELETE and MERGE have one.</Placeholder>
  );
}

/** A query is run again to measure it. A write is only planned, or it would happen twice. */
function Explained({ answer: { kind, text }, session }: PlanViewProps) {
  const explain = useCallback(
    async (signal: AbortSignal) => {
      const connection = await session.connection();
      const statement = `EXPLAIN ${kind === 'query' ? 'ANALYZE ' : ''}${text}`;
      return (await connection.query(statement, [], { rowMode: 'array', signal })).rows.map(String);
    },
    [kind, text, session],
  );
  const { value: lines, error } = useTask(explain);
  if (error) return <Problem title="The plan could not be made" error={error} showsPlace={false} />;
  if (!lines) return <Placeholder title="Measuring the plan" isBusy />;
  const note = 'A write is not run again, so these are estimates. Put EXPLAIN ANALYZE before it to run and measure it.';
  return <PlanTree lines={lines} note={kind === 'query' ? undefined : note} />;
}
