/** Turns pieces into a document. It chooses only white space and the case of keywords. */
import { binaryPrecedence, precedence } from '../precedence.ts';
import type { Node } from '../tree/node.ts';
import { hasClauses, isSpaced, labelOf, opensClause, splitBefore } from './breaks.ts';
import type { Comments } from './comments.ts';
import { type Document, group, hardLine, indent, line, sequence, softLine } from './document.ts';
import { firstToken, lastToken, type Piece, wordOf } from './pieces.ts';

type Run = readonly Piece[];

function joined(documents: readonly Document[], separator: Document): Document {
  return sequence(documents.flatMap((document, index) => (index > 0 ? [separator, document] : document)));
}

const isKeyword = (piece: Piece): boolean => /^[a-z]/.test(wordOf(piece));

export class Layout {
  constructor(
    private readonly text: string,
    private readonly comments: Comments,
    private readonly keyword: (word: string) => string,
  ) {}

  /** A statement is in no group, so each of its clauses has a line of its own. */
  statement(piece: Piece): Document {
    return this.commented(piece, () => (piece.kind === 'node' ? this.inside(piece.node, piece.pieces) : ''));
  }

  private commented(piece: Piece, content: () => Document): Document {
    const before = this.comments.before(firstToken(piece).token.start);
    const after = this.comments.after(lastToken(piece).token.end);
    return before || after ? sequence([before, content(), after]) : content();
  }

  private piece(parent: Node, piece: Piece): Document {
    return this.commented(piece, () => {
      switch (piece.kind) {
        case 'token':
          return isKeyword(piece) ? this.keyword(piece.word) : this.text.slice(piece.token.start, piece.token.end);
        case 'brackets':
          return this.brackets(parent, piece);
        case 'node':
          return this.node(parent, piece.node, piece.pieces);
      }
    });
  }

  /** The parts of a query break together, and so does a chain of one operator. */
  private node(parent: Node, node: Node, pieces: Run): Document {
    const content = this.inside(node, pieces);
    const isChain =
      node.kind === 'binary' &&
      parent.kind === 'binary' &&
      binaryPrecedence(node.operator) === binaryPrecedence(parent.operator);
    return isChain || /^(query|select|setOperation)$/.test(node.kind) ? content : group([content]);
  }

  private brackets(node: Node, { open, pieces, close }: Extract<Piece, { kind: 'brackets' }>): Document {
    const opening = this.piece(node, open);
    const isWhole = firstToken(open).token.start === node.span.start && lastToken(close).token.end === node.span.end;
    const content = isWhole || node.kind === 'window' ? this.inside(node, pieces) : this.list(node, pieces);
    const edge = node.kind === 'createTable' && !node.query ? hardLine : softLine;
    return group([opening, indent([edge, content]), edge, this.piece(node, close)]);
  }

  private inside(node: Node, pieces: Run): Document {
    if (pieces.length === 1) return this.piece(node, pieces[0]);
    const runs = (opens: (piece: Piece, previous: Piece) => boolean): Document[] =>
      splitBefore(pieces, opens).map((run) => this.words(node, run));
    switch (node.kind) {
      case 'logical':
        return joined(
          runs((piece) => wordOf(piece) === node.operator),
          line,
        );
      case 'binary': {
        const isArithmetic = binaryPrecedence(node.operator) > precedence.predicate;
        return joined(
          runs((piece) => isArithmetic && /^[^\w.]/.test(wordOf(piece))),
          line,
        );
      }
      case 'between':
        return indent([
          joined(
            runs((piece) => wordOf(piece) === 'and'),
            line,
          ),
        ]);
      case 'setOperation':
        return joined(
          runs((piece, previous) => !isKeyword(piece) || !isKeyword(previous)),
          hardLine,
        );
      case 'with':
        return joined(
          runs((_, previous) => wordOf(previous) === ','),
          hardLine,
        );
      case 'case': {
        const [head, ...branches] = runs((piece) => /^(when|else|end)$/.test(labelOf(piece)));
        const end = branches.pop() ?? '';
        return sequence([head, indent([line, joined(branches, line)]), line, end]);
      }
      case 'when':
      case 'mergeClause': {
        const [test, result] = runs((piece) => wordOf(piece) === 'then');
        return indent([test, line, result]);
      }
      case 'join':
        return this.join(node, pieces);
      default:
        return hasClauses(node) ? this.clauses(node, pieces) : this.list(node, pieces);
    }
  }

  private join(node: Node, pieces: Run): Document {
    const isCondition = (piece: Piece): boolean => /^(on|using)$/.test(wordOf(piece));
    if (!isKeyword(pieces[1])) return this.words(node, pieces);
    const left = this.piece(node, pieces[0]);
    const [right, condition] = splitBefore(pieces.slice(1), isCondition).map((run) => this.words(node, run));
    return sequence([left, hardLine, right, condition ? group([indent([line, condition])]) : '']);
  }

  private clauses(node: Node, pieces: Run): Document {
    const runs = splitBefore(pieces, (piece, previous) => opensClause(node, piece, previous));
    return joined(
      runs.map((run) => this.clause(node, run)),
      line,
    );
  }

  /** A list or a condition that does not fit beside its keywords goes under them. */
  private clause(node: Node, run: Run): Document {
    const length = run.findIndex((piece, index) => !isKeyword(piece) && wordOf(run[index - 1]) !== 'on');
    const body = run.slice(length);
    const isLong = body.some((piece) => /^(,|logical|selectItem)$/.test(labelOf(piece)));
    if (length <= 0 || !isLong) return this.words(node, run);
    return sequence([this.words(node, run.slice(0, length)), group([indent([line, this.list(node, body)])])]);
  }

  /** Items between commas take a line each. Those of an IN list are many and short, so they fill their lines. */
  private list(node: Node, pieces: Run): Document {
    const items = splitBefore(pieces, (_, previous) => wordOf(previous) === ',').map((run) => this.words(node, run));
    if (node.kind !== 'inList') return joined(items, line);
    return sequence(items.map((item, index) => (index > 0 ? group([line, item]) : item)));
  }

  private words(node: Node, run: Run): Document {
    return sequence(
      run.flatMap((piece, index) => [
        index > 0 && isSpaced(node, run[index - 1], piece) ? ' ' : '',
        this.piece(node, piece),
      ]),
    );
  }
}
