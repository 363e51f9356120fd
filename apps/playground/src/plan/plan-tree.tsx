import { duration, numberText } from '@caraway/app-shared/format.ts';
import { hasUnmeasuredInput, ownMilliseconds, type PlanNode, parsePlan, totalMilliseconds } from './parse-plan.ts';

/** Draws the output of EXPLAIN. Rows flow up, from the scans to the top. */
export function PlanTree({ lines, note }: { lines: readonly string[]; note?: string }) {
  const roots = parsePlan(lines);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard
    <section className="plan" aria-label="Plan" tabIndex={0}>
      {note && <p className="muted">{note}</p>}
      <div className="plan-row plan-heading" aria-hidden="true">
        <span className="operator">Operator</span>
        <span className="estimated">Estimate</span>
        <span className="actual">Rows</span>
        <span className="time">Own time</span>
      </div>
      <Nodes nodes={roots} total={totalMilliseconds(roots)} />
      {hasUnmeasuredInput(roots) && (
        <p className="muted">An operator with no figures ran as part of the one above it, or did not need to run.</p>
      )}
    </section>
  );
}

function Nodes({ nodes, total }: { nodes: readonly PlanNode[]; total: number }) {
  return (
    <ul>
      {nodes.map((node) => (
        <li key={node.line}>
          <Operator node={node} total={total} />
          {node.inputs.length > 0 && <Nodes nodes={node.inputs} total={total} />}
        </li>
      ))}
    </ul>
  );
}

function Operator({ node, total }: { node: PlanNode; total: number }) {
  const { operator, details, estimatedRows, actualRows } = node;
  const milliseconds = ownMilliseconds(node);
  return (
    <div className="plan-row">
      <span className="operator">
        <strong className={operator.includes('Bitmap') ? 'bitmap' : undefined}>{operator}</strong>
        <code>{details}</code>
      </span>
      <span className="estimated">
        <span className="visually-hidden">Estimated rows: </span>
        {estimatedRows === undefined ? '–' : numberText(estimatedRows)}
      </span>
      <span className="actual">
        <span className="visually-hidden">Actual rows: </span>
        {actualRows === undefined ? '–' : numberText(actualRows)}
      </span>
      <span className="time">
        <span className="bar">
          {milliseconds !== undefined && <span style={{ width: `${(100 * milliseconds) / (total || 1)}%` }} />}
        </span>
        {milliseconds === undefined ? '–' : duration(milliseconds)}
      </span>
    </div>
  );
}
