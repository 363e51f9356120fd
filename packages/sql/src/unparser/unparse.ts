import type { Node } from '../tree/node.ts';
import type { DialectName } from './dialect.ts';
import { dialects } from './dialects.ts';
import { featuresOf } from './features.ts';
import { writeNode } from './nodes.ts';
import { rewrite } from './rewrite.ts';
import { refuse, type Writer } from './writer.ts';

export interface UnparseOptions {
  /** The default is `caraway`, in which every tree can be written, and parses again to an equal one. */
  readonly dialect?: DialectName;
  /** `all` encloses every operand that is itself an operation. The default is `fewest`. */
  readonly parentheses?: 'fewest' | 'all';
}

/**
 * Writes any node as one line of SQL.
 *
 * @throws SqlError 0A000, with the node's span, for syntax that the dialect lacks.
 * @example
 * unparse(parseStatement('from "Sales" limit 3'), { dialect: 'mysql' }); // 'SELECT * FROM `Sales` LIMIT 3'
 */
export function unparse(root: Node, { dialect: name = 'caraway', parentheses }: UnparseOptions = {}): string {
  if (!Object.hasOwn(dialects, name)) {
    throw new RangeError(`The dialect "${name}" is not one of ${Object.keys(dialects).join(', ')}`);
  }
  const dialect = dialects[name];
  const writer: Writer = {
    dialect,
    allParentheses: parentheses === 'all',
    parameters: 0,
    write(written) {
      const node = written.kind === 'binary' || written.kind === 'like' ? rewrite(written, dialect) : written;
      for (const feature of featuresOf(node)) if (feature && dialect.lacks.has(feature)) refuse(feature, node, writer);
      return writeNode(node, writer);
    },
  };
  return writer.write(root);
}
