import type { Advisor, Hover } from '@caraway/client';
import { autocompletion, type Completion, type CompletionSource } from '@codemirror/autocomplete';
import { type Diagnostic, forceLinting, linter } from '@codemirror/lint';
import { type Extension, StateEffect, StateField } from '@codemirror/state';
import { activateHover, type Command, EditorView, hoverTooltip } from '@codemirror/view';

const recheck = StateEffect.define();
const setRunError = StateEffect.define<Diagnostic | null>();

/** An error that only running found, such as an overflow. It lasts until the text changes. */
const runError = StateField.define<Diagnostic | null>({
  create: () => null,
  update(error, { docChanged, effects }) {
    for (const effect of effects) if (effect.is(setRunError)) return effect.value;
    return docChanged ? null : error;
  },
});

/** Completion, underlined errors and hover types. */
export function advice(advisor: Advisor): Extension {
  return [
    autocompletion({ override: [completions(advisor)] }),
    runError,
    linter((view) => diagnose(advisor, view), {
      delay: 500,
      needsRefresh: ({ transactions }) =>
        transactions.some(({ effects }) => effects.some((effect) => effect.is(recheck))),
    }),
    hoverTooltip(
      async (view, offset) => {
        const hover = await advisor.hover(view.state.doc.toString(), offset);
        return hover && { pos: hover.start, end: hover.end, above: true, create: () => ({ dom: hoverCard(hover) }) };
      },
      { hideOnChange: true },
    ),
  ];
}

/** Shows the keyboard what the pointer would find at the cursor. */
export const describeAtCursor: Command = (view) => {
  activateHover(view, view.state.selection.main.head, 1, {
    until: ({ selection, docChanged }) => docChanged || !!selection,
  });
  return true;
};

/** Checks the text again although it has not changed. */
export function checkAgain(view: EditorView): void {
  view.dispatch({ effects: recheck.of(null) });
  forceLinting(view);
}

export function showRunError(view: EditorView, error: Diagnostic | null): void {
  const reveal = error ? [EditorView.scrollIntoView(error.from)] : [];
  view.dispatch({ effects: [setRunError.of(error), ...reveal] });
  checkAgain(view);
}

async function diagnose(advisor: Advisor, { state }: EditorView): Promise<Diagnostic[]> {
  const found = (await advisor.validate(state.doc.toString())).map(
    ({ position, message }): Diagnostic => ({ from: position.start, to: position.end, severity: 'error', message }),
  );
  const failure = state.field(runError);
  return failure && !found.some(({ from }) => from === failure.from) ? [...found, failure] : found;
}

function completions(advisor: Advisor): CompletionSource {
  return async (context) => {
    if (!context.explicit && !context.matchBefore(/[\p{L}\p{N}_."]/u)) return null;
    const { pos, state } = context;
    const { replaced, items } = await advisor.complete(state.doc.toString(), pos);
    // With nothing left to complete, Enter must start a new line.
    if (!context.explicit && items.some(({ insert }) => insert === replaced)) return null;
    const closesQuote = replaced.startsWith('"') && state.sliceDoc(pos, pos + 1) === '"';
    return {
      from: pos - replaced.length,
      to: closesQuote ? pos + 1 : pos,
      options: items.map(toOption),
      filter: false,
    };
  };
}

function toOption({
  label,
  insert,
  kind,
  detail = '',
}: {
  label: string;
  insert: string;
  kind: string;
  detail?: string;
}): Completion {
  const lines = kind === 'function' ? detail.split('; ') : [detail];
  const info = lines.length > 1 ? () => element('pre', lines.join('\n')) : undefined;
  return { label, apply: insert, type: kind, detail: lines[0] || kind, info };
}

function hoverCard({ kind, name, detail, description }: Hover): HTMLElement {
  const card = element('div', '');
  card.className = 'hover-card';
  card.append(element('small', kind), element('strong', name.join('.')), element('pre', detail));
  if (description) card.append(element('p', description));
  return card;
}

function element(tag: string, textContent: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent });
}
