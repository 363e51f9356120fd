import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const icon = (kinds: string[], letter: string, color: string) => ({
  [kinds.map((kind) => `.cm-completionIcon-${kind}::after`).join(', ')]: { content: `'${letter}'`, color },
});

/** The colours are the page's variables, so the editor follows light and dark with it. */
export const appearance = [
  EditorView.theme({
    '&': { height: '100%', fontSize: 'var(--editor-size)' },
    '&.cm-focused': { outline: 'none' },
    '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.6' },
    '.cm-content': { padding: '12px 0', caretColor: 'var(--text)' },
    '.cm-line': { padding: '0 12px' },
    '.cm-gutters': { background: 'var(--surface)', color: 'var(--muted)', border: 'none' },
    '.cm-lineNumbers .cm-gutterElement': { minWidth: '42px', padding: '0 10px', fontSize: '0.9em', lineHeight: '1.78' },
    '.cm-targetLine': { boxShadow: 'inset -2px 0 var(--accent)' },
    '.cm-placeholder': { color: 'var(--muted)' },
    '&.cm-focused .cm-matchingBracket': { background: 'var(--selected)' },
    '.cm-lintRange-error': {
      background: 'none',
      textDecoration: 'underline wavy var(--danger) 1px',
      textUnderlineOffset: '4px',
      textDecorationSkipInk: 'none',
    },
    '.cm-tooltip': {
      maxWidth: 'min(560px, 92vw)',
      border: '1px solid var(--line)',
      borderRadius: '8px',
      background: 'var(--surface)',
      boxShadow: 'var(--shadow)',
      fontSize: '13px',
    },
    '.cm-tooltip pre': { maxHeight: '220px', overflow: 'auto', font: '12px / 1.6 var(--mono)', whiteSpace: 'pre-wrap' },
    '.cm-tooltip.cm-tooltip-autocomplete > ul': {
      minWidth: '280px',
      maxWidth: '100%',
      maxHeight: '15em',
      padding: '4px',
      fontFamily: 'var(--mono)',
    },
    '.cm-tooltip.cm-tooltip-autocomplete > ul > li': {
      display: 'flex',
      alignItems: 'baseline',
      padding: '4px 8px',
      borderRadius: '5px',
    },
    '.cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]': { background: 'var(--selected)', color: 'inherit' },
    '.cm-completionDetail': {
      marginLeft: 'auto',
      paddingLeft: '24px',
      overflow: 'hidden',
      color: 'var(--muted)',
      fontSize: '11px',
      fontStyle: 'normal',
      textOverflow: 'ellipsis',
    },
    '.cm-completionIcon': { flex: 'none', opacity: '1', fontWeight: '700' },
    ...icon(['column', 'alias', 'star'], 'c', 'var(--accent)'),
    ...icon(['table', 'view', 'schema', 'index', 'label'], 't', 'var(--number)'),
    ...icon(['function', 'window'], 'ƒ', 'var(--chart-3)'),
    ...icon(['keyword', 'type', 'setting'], 'k', 'var(--keyword)'),
    '.cm-diagnostic-error': { padding: '8px 12px', margin: '0', border: 'none', color: 'var(--danger)' },
    '.hover-card': { padding: '8px 12px' },
    '.hover-card small': { marginRight: '8px', color: 'var(--muted)' },
    '.hover-card p': { marginTop: '4px', color: 'var(--muted)' },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: [tags.keyword, tags.typeName], color: 'var(--keyword)' },
      { tag: tags.string, color: 'var(--string)' },
      { tag: tags.special(tags.string), color: 'var(--text)' },
      { tag: [tags.number, tags.bool, tags.null], color: 'var(--number)' },
      { tag: tags.comment, color: 'var(--muted)', fontStyle: 'italic' },
    ]),
  ),
];
