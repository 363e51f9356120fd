import { format } from '@caraway/sql';
import { isolateHistory } from '@codemirror/commands';
import type { EditorView } from '@codemirror/view';

/** Formats the selection, or else everything, as one step to undo. Throws if that is not SQL. */
export function formatText(view: EditorView): void {
  const { doc, selection } = view.state;
  const { from, to } = selection.main.empty ? { from: 0, to: doc.length } : selection.main;
  const insert = format(doc.sliceString(from, to));
  // Formatting changes only white space and case, so the cursor keeps its place among the other characters.
  const before = doc.sliceString(from, selection.main.to).replace(/\s/g, '').length;
  const last = [...insert.matchAll(/\S/g)][before - 1];
  view.dispatch({
    changes: { from, to, insert },
    selection: { anchor: from + (last ? last.index + 1 : 0) },
    annotations: isolateHistory.of('full'),
    scrollIntoView: true,
  });
}
