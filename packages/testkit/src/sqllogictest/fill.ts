import { describeError, type Engine } from '../engines/engine.ts';
import { nativeDialect } from './dialects.ts';
import { recordsFor } from './run.ts';

/** Writes the oracle's answer, and the right number of type letters, into each query that has no `----` line yet. */
export async function fillExpectedRows(text: string, oracle: Engine): Promise<string> {
  const lines = text.split('\n');
  for (const record of recordsFor(text, oracle.name)) {
    try {
      if (record.kind !== 'query') await oracle.execute(record.sql);
      else {
        const answer = await oracle.query(record.sql);
        if (record.expected) continue;
        const letters = answer.columns.map(({ type }) => typeLetter(type)).join('');
        lines[record.line - 1] = lines[record.line - 1].replace(/^query \w+/, `query ${letters}`);
        const last = record.line - 1 + record.sql.split('\n').length;
        lines[last] = [lines[last], '----', ...nativeDialect.render(record, answer)].join('\n');
      }
    } catch (error) {
      if (record.kind !== 'error') throw new Error(`Line ${record.line}: ${describeError(error)}`, { cause: error });
    }
  }
  return lines.join('\n');
}

function typeLetter(type: string): string {
  if (/INT(EGER)?$/.test(type)) return 'I';
  return /^(DECIMAL|DOUBLE|FLOAT)/.test(type) ? 'R' : 'T';
}
