import { count, duration } from '@caraway/app-shared/format.ts';
import type { Answer, Run } from './session.ts';

export const hasColumns = ({ columns }: Answer) => columns.length > 0;

/** One line about a run, with the rows of the answer that is `shown`. */
export function summarize({ answers, ending, milliseconds }: Run, shown = answers.findLast(hasColumns)): string {
  if (ending.kind !== 'done') {
    const word = ending.kind === 'failed' ? 'Failed' : 'Cancelled';
    return answers.length > 0 ? `${word} after ${count(answers.length, 'statement')}` : word;
  }
  const changed = answers.reduce((total, answer) => total + answer.changed, 0);
  return [
    answers.length !== 1 && count(answers.length, 'statement'),
    changed > 0 && `${count(changed, 'row')} changed`,
    shown && `${shown.isCut ? 'First ' : ''}${count(shown.rows.length, 'row')}`,
    duration(milliseconds),
  ]
    .filter(Boolean)
    .join(' · ');
}
