import { parseArgs } from 'node:util';
import { describeFinding, queriesPerSeed, runSeed } from '../fuzz/campaign.ts';
import { carawaySubjects } from '../fuzz/subjects.ts';
import { positiveNumber } from './arguments.ts';

const { values } = parseArgs({
  options: { seed: { type: 'string' }, queries: { type: 'string' }, findings: { type: 'string' } },
});
const firstSeed = positiveNumber(values.seed, '--seed') ?? 1;
const queries = positiveNumber(values.queries, '--queries') ?? 10 * queriesPerSeed;
const maxFindings = positiveNumber(values.findings, '--findings') ?? 10;

const totals = { compared: 0, failed: 0, findings: 0 };
let seed = firstSeed;
for (; totals.compared < queries && totals.findings < maxFindings; seed++) {
  const { failed, findings } = await runSeed(seed, carawaySubjects, maxFindings - totals.findings);
  for (const finding of findings) console.log(`${describeFinding(finding)}\n`);
  totals.compared += queriesPerSeed;
  totals.failed += failed;
  totals.findings += findings.length;
  if (seed % 10 === 0) console.log(`-- ${totals.compared} queries so far`);
}
console.log(`-- Seeds ${firstSeed} to ${seed - 1}: ${totals.failed} of ${totals.compared} queries differ from DuckDB`);
if (totals.failed > 0) process.exitCode = 1;
