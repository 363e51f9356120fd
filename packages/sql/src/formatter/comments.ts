import { scan } from '../parser/lexer.ts';
import { categories, type Token } from '../parser/token.ts';
import { type Document, hardLine, sequence } from './document.ts';

/**
 * The comments of a script, each tied to a token: to the one before it if they share a line, and otherwise to the one
 * after. A comment is handed out once, so the outermost thing that begins or ends at its token takes it.
 */
export class Comments {
  /** By the offset at which the next token starts, or the length of the text. */
  private readonly leading = new Map<number, Document[]>();
  /** By the offset at which the previous token ends. */
  private readonly trailing = new Map<number, Document[]>();

  constructor(private readonly text: string) {
    let previous: Token | undefined;
    let waiting: Token[] = [];
    scan(text, (token) => {
      if (token.category === categories.comment) {
        waiting.push(token);
        return;
      }
      if (waiting.length > 0) this.tie(waiting, previous?.end, token.start);
      [previous, waiting] = [token, []];
    });
    this.tie(waiting, previous?.end, text.length);
  }

  before(offset: number): Document {
    return take(this.leading, offset);
  }

  after(offset: number): Document {
    return take(this.trailing, offset);
  }

  private tie(comments: readonly Token[], previousEnd: number | undefined, nextStart: number): void {
    const leading: Document[] = [];
    const trailing: Document[] = [];
    comments.forEach(({ value, start, end }, index) => {
      const startsLine = this.breaksBetween(comments[index - 1]?.end ?? previousEnd ?? 0, start);
      const isLineComment = value.startsWith('--');
      if (previousEnd !== undefined && leading.length === 0 && !startsLine) {
        trailing.push(' ', value.trimEnd(), isLineComment ? hardLine : '');
      } else {
        const endsLine = isLineComment || this.breaksBetween(end, comments[index + 1]?.start ?? nextStart);
        leading.push(leading.length === 0 ? hardLine : '', value.trimEnd(), endsLine ? hardLine : ' ');
      }
    });
    if (leading.length > 0) this.leading.set(nextStart, leading);
    if (previousEnd !== undefined && trailing.length > 0) this.trailing.set(previousEnd, trailing);
  }

  private breaksBetween(start: number, end: number): boolean {
    return /[\r\n]/.test(this.text.slice(start, end));
  }
}

function take(comments: Map<number, Document[]>, offset: number): Document {
  const found = comments.get(offset);
  comments.delete(offset);
  return found ? sequence(found) : '';
}
