/** Text with optional line breaks, after Wadler's "A prettier printer". A group breaks all its lines, or none. */
export type Document =
  | string
  | { readonly kind: 'line'; readonly flat: string; readonly width: number }
  | { readonly kind: 'sequence' | 'group' | 'indent'; readonly parts: readonly Document[]; readonly width: number };

/** A space, or a break. */
export const line: Document = { kind: 'line', flat: ' ', width: 1 };
/** Nothing, or a break. */
export const softLine: Document = { kind: 'line', flat: '', width: 0 };
/** Always a break. Being too wide for any page, it also breaks every group around it. */
export const hardLine: Document = { kind: 'line', flat: '', width: Number.POSITIVE_INFINITY };

function widthOf(document: Document): number {
  return typeof document === 'string' ? document.length : document.width;
}

function container(kind: 'sequence' | 'group' | 'indent'): (parts: readonly Document[]) => Document {
  return (parts) => ({ kind, parts, width: parts.reduce((sum: number, part) => sum + widthOf(part), 0) });
}

export const sequence = container('sequence');
export const group = container('group');
export const indent = container('indent');

/** Breaks that follow each other make one, at the depth of the last. */
export function render(root: Document, pageWidth: number): string {
  const output: string[] = [];
  let column = 0;
  /** The white space that is owed before the next text. */
  let gap = '';

  function put(text: string): void {
    const isBroken = gap.startsWith('\n');
    if (text === ' ' && !isBroken) gap = text;
    if (text === ' ' || text === '') return;
    output.push(output.length > 0 ? gap : '', text);
    column = (isBroken ? -1 : column) + gap.length + text.length;
    gap = '';
  }

  function visit(document: Document, margin: string, isFlat: boolean): void {
    if (typeof document === 'string') put(document);
    else if (document.kind === 'line' && isFlat) put(document.flat);
    else if (document.kind === 'line') gap = `\n${margin}`;
    else {
      const start = (gap.startsWith('\n') ? -1 : column) + gap.length;
      const fits = isFlat || (document.kind === 'group' && start + document.width <= pageWidth);
      const inner = document.kind === 'indent' ? `${margin}  ` : margin;
      for (const part of document.parts) visit(part, inner, fits);
    }
  }

  visit(root, '', false);
  return output.join('');
}
