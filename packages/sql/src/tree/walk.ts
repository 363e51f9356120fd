import type { Node } from './node.ts';

/** The nodes directly under a node. */
export function children(node: Node): Node[] {
  const found: Node[] = [];
  for (const key in node) {
    const value: unknown = node[key as keyof Node];
    if (typeof value !== 'object' || value === null || key === 'span') continue;
    if (!Array.isArray(value)) found.push(value as Node);
    else for (const item of value) if (typeof item === 'object') found.push(item);
  }
  return found;
}

/**
 * Visits a node and then everything under it. Returning `false` skips what is under a node.
 *
 * @example
 * walk(parseStatement(text), (node) => {
 *   if (node.kind === 'table') tables.push(node.name);
 * });
 */
export function walk(node: Node, visit: (node: Node) => unknown): void {
  if (visit(node) === false) return;
  for (const child of children(node)) walk(child, visit);
}
