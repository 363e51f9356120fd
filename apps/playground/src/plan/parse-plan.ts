export interface PlanNode {
  /** Its line in the text, from 0. */
  readonly line: number;
  readonly operator: string;
  /** The rest of the line, such as a table and its columns. */
  readonly details: string;
  readonly estimatedRows?: number;
  readonly actualRows?: number;
  /** Its own time and that of its inputs. */
  readonly milliseconds?: number;
  readonly inputs: PlanNode[];
}

/** A line is `Operator details  (rows=120 actual=97 time=1.2ms)`, indented under its consumer. */
const linePattern = /^( *)(\w*):? ?(.*?)(?: {2}\(rows=([^\s)]+)(?: actual=(\d+) time=([\d.]+)ms)?\))?$/s;

/** Gives the roots of the trees in the output of EXPLAIN. */
export function parsePlan(lines: readonly string[]): PlanNode[] {
  const roots: PlanNode[] = [];
  const levels = [roots];
  for (const [line, text] of lines.entries()) {
    const [, indent, operator, details, ...figures] = linePattern.exec(text) ?? ['', '', '', text];
    const [estimatedRows, actualRows, milliseconds] = figures.map((figure) => (figure ? Number(figure) : undefined));
    const node = { line, operator, details, estimatedRows, actualRows, milliseconds, inputs: [] };
    const depth = Math.min(indent.length >> 1, levels.length - 1);
    levels[depth].push(node);
    levels.splice(depth + 1, Infinity, node.inputs);
  }
  return roots;
}

export function totalMilliseconds(nodes: readonly PlanNode[]): number {
  return nodes.reduce((total, node) => total + (node.milliseconds ?? totalMilliseconds(node.inputs)), 0);
}

export function hasUnmeasuredInput(nodes: readonly PlanNode[]): boolean {
  return nodes.some(
    ({ actualRows, inputs }) =>
      (actualRows !== undefined && inputs.some((input) => input.actualRows === undefined)) ||
      hasUnmeasuredInput(inputs),
  );
}

export function ownMilliseconds({ milliseconds, inputs }: PlanNode): number | undefined {
  return milliseconds === undefined ? undefined : Math.max(0, milliseconds - totalMilliseconds(inputs));
}
