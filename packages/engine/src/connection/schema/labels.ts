import type { CreateLabel } from '@caraway/sql';
import { sameName } from '../../catalog/records.ts';
import { DatabaseError } from '../../errors.ts';
import { didYouMean } from '../../functions/suggest.ts';
import type { Label } from '../../storage/pages/store.ts';
import type { Context } from '../context.ts';
import type { Word } from './names.ts';

export function labelNamed({ transaction }: Context, name: string): Label | undefined {
  return transaction.state.labels.find((label) => sameName(label.name, name));
}

export function findLabel(context: Context, { text, span }: Word): Label {
  const label = labelNamed(context, text);
  if (label) return label;
  const hint = didYouMean(
    text,
    context.transaction.state.labels.map(({ name }) => name),
  );
  throw new DatabaseError('undefinedObject', `The label "${text}" does not exist`, { span, hint });
}

/** A label's aliases, and theirs, each after its parent. */
function aliasesOf(context: Context, name: string): Label[] {
  const children = context.writer.labels.filter(({ parent }) => parent === name);
  return children.flatMap((child) => [child, ...aliasesOf(context, child.name)]);
}

export function createLabel(context: Context, statement: CreateLabel): void {
  const { span } = statement.name;
  const holder = labelNamed(context, statement.name.text);
  if (holder && statement.ifExists === 'ignore') return;
  if (holder && statement.ifExists === 'error') {
    throw new DatabaseError('duplicateObject', `The label "${holder.name}" already exists`, { span });
  }
  const name = holder?.name ?? statement.name.text;
  const parent = statement.parent && findLabel(context, statement.parent);
  const aliases = aliasesOf(context, name);
  if (parent && (parent === holder || aliases.includes(parent))) {
    throw new DatabaseError('invalidDefinition', `The label "${name}" cannot be an alias of itself`, { span });
  }
  if (!parent && context.transaction.hasChanges) {
    throw new DatabaseError('activeTransaction', 'A label pins committed data, and this transaction has changes', {
      span,
      hint: 'COMMIT first.',
    });
  }
  context.writer.setLabel(name, parent?.name);
  for (const alias of aliases) context.writer.setLabel(alias.name, alias.parent);
}

export function dropLabel(context: Context, word: Word, cascade: boolean): void {
  const label = findLabel(context, word);
  const aliases = aliasesOf(context, label.name);
  if (aliases.length > 0 && !cascade) {
    throw new DatabaseError('dependentObjects', `The label "${aliases[0].name}" is an alias of "${label.name}"`, {
      span: word.span,
      hint: 'CASCADE drops the aliases too.',
    });
  }
  for (const { name } of [label, ...aliases]) context.writer.dropLabel(name);
}
