/** Compiles `grammar/*.ne` with nearley's compiler into one typed module, so that tsc checks the actions. */
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import nearley from 'nearley';

interface CompiledRule {
  readonly name: string;
  readonly symbols: readonly (string | { literal: string } | { token: string })[];
  readonly postprocess?: string | { builtin: string };
}

type Compile = (structure: unknown[], options: object) => { rules: CompiledRule[]; body: string[] };

const require = createRequire(import.meta.url);
const compile: Compile = require('nearley/lib/compile.js');
const notation = nearley.Grammar.fromCompiled(require('nearley/lib/nearley-language-bootstrapped.js'));
const folder = new URL('../grammar/', import.meta.url);

function read(file: string): unknown[] {
  return new nearley.Parser(notation).feed(readFileSync(new URL(file, folder), 'utf8')).results[0];
}

function symbolText(symbol: CompiledRule['symbols'][number]): string {
  if (typeof symbol === 'string') return symbol;
  return 'literal' in symbol ? `'${symbol.literal}` : `%${/"(\w+)"/.exec(symbol.token)?.[1]}`;
}

function ruleText({ name, symbols, postprocess }: CompiledRule): string {
  if (typeof postprocess === 'object' && postprocess.builtin === 'arrpush') {
    throw new Error(`${name}: write a list as a left-recursive rule with the actions "list" and "append"`);
  }
  const text = [name, ...symbols.map(symbolText)]
    .join(' ')
    .replace(/\$(ebnf|subexpression)\$/g, (part) => `$${part[1]}`);
  return `  [${JSON.stringify(text)}${typeof postprocess === 'string' ? `, ${postprocess.trim()}` : ''}],`;
}

const files = readdirSync(folder).filter((file) => file.endsWith('.ne'));
// Naming a lexer stops nearley from splitting each literal into characters.
const { rules, body } = compile([{ config: 'lexer', value: 'lexer' }, ...files.sort().flatMap(read)], {});

const defined = new Set(rules.map((rule) => rule.name));
const missing = rules.flatMap((rule) => rule.symbols).find((name) => typeof name === 'string' && !defined.has(name));
if (missing) throw new Error(`The grammar has no rule for ${missing}`);

const module = `import type { Node } from '../tree/node.ts';
import type { Span } from '../tree/common.ts';
${body.join('\n')}
type Part = { kind?: never; [field: string]: unknown } | Operator | readonly unknown[] | string | number | boolean;
type Action = (children: any, span: Span) => Node | Part | undefined;
export const productions: readonly (readonly [text: string, action?: Action])[] = [
${rules.map(ruleText).join('\n')}
];
`;

// Another build may be reading the file, so it is left alone when it is up to date.
const output = new URL('../src/parser/grammar.generated.ts', import.meta.url);
if (!existsSync(output) || readFileSync(output, 'utf8') !== module) writeFileSync(output, module);
