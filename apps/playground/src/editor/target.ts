import type { Span } from '@caraway/sql';
import { syntaxTree } from '@codemirror/language';
import { type EditorState, type Extension, RangeSet, StateField } from '@codemirror/state';
import { GutterMarker, gutterLineClass } from '@codemirror/view';
import { splitScript, statementAt, statementsIn } from './statements.ts';

/** What Run would run. */
export type Target = 'selection' | 'statement' | 'all';

/** From the editor's own tree, which may lag in a long text: good for showing, but not for running. */
const knownStatements = StateField.define<readonly Span[]>({
  create: (state) => statementsIn(syntaxTree(state)),
  update: (statements, { startState, state }) =>
    syntaxTree(startState) === syntaxTree(state) ? statements : statementsIn(syntaxTree(state)),
});

function atCursor(state: EditorState, statements: readonly Span[]): Span | undefined {
  const { head } = state.selection.main;
  return statementAt(statements, head, state.doc.lineAt(head).from);
}

export function targetOf(state: EditorState): Target {
  if (!state.selection.main.empty) return 'selection';
  return state.field(knownStatements).length > 1 ? 'statement' : 'all';
}

/** The selection, or else the statement at the cursor. */
export function targetSpan(state: EditorState): Span {
  const { from, to, empty } = state.selection.main;
  return (empty && atCursor(state, splitScript(state.doc.toString()))) || { start: from, end: to };
}

const marker = new (class extends GutterMarker {
  override elementClass = 'cm-targetLine';
})();

/** Marks in the gutter which of several statements Run would run. */
export const markTarget: Extension = [
  knownStatements,
  gutterLineClass.compute([knownStatements, 'selection'], (state) => {
    const span = targetOf(state) === 'statement' && atCursor(state, state.field(knownStatements));
    if (!span) return RangeSet.empty;
    const { doc } = state;
    const [first, last] = [span.start, span.end].map((offset) => doc.lineAt(offset).number);
    return RangeSet.of(
      Array.from({ length: last - first + 1 }, (_, line) => marker.range(doc.line(first + line).from)),
    );
  }),
];
