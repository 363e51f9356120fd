import type { Node } from './node.ts';

/** Deep equality that ignores spans. Names ignore case and quoting, as they do in queries. */
export function equal(left: Node, right: Node): boolean {
  if (left.kind === 'name' && right.kind === 'name') return left.text.toLowerCase() === right.text.toLowerCase();
  if (left.kind !== right.kind) return false;
  for (const key in { ...left, ...right }) {
    if (key !== 'span' && !equalValues(left[key as keyof Node], right[key as keyof Node])) return false;
  }
  return true;
}

function equalValues(left: unknown, right: unknown): boolean {
  if (typeof left !== 'object' || typeof right !== 'object') return left === right;
  if (!Array.isArray(left) || !Array.isArray(right)) return equal(left as Node, right as Node);
  return left.length === right.length && left.every((item, index) => equalValues(item, right[index]));
}
