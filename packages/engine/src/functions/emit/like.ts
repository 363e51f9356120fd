import { VARCHAR } from '../../types/type.ts';
import { compare } from '../../vector/compare.ts';
import type { TextScalar } from '../../vector/scalar.ts';
import { type I32, i32, routine } from '../../wasm/index.ts';
import type { EmitContext } from '../function.ts';
import { byteAt, findBytes, hasAffix } from './text.ts';

const PERCENT = 0x25;
const UNDERSCORE = 0x5f;

/**
 * `matchesLike(text, length, pattern, patternLength)`, for a pattern with no escapes. After a mismatch only the last
 * `%` takes one more character, which is enough, so the time is at most the product of the lengths.
 */
export const matchesLike = routine(['i32', 'i32', 'i32', 'i32'], 'i32', (code, text, length, pattern, size) => {
  const [position, step, retryPosition, retryStep] = [0, 0, 0, 0].map(() => code.local('i32'));
  const skipCharacter = (cursor: typeof position): void =>
    code.loop((again) => {
      code.increment(cursor);
      code.branch(again, i32.and(i32.ltU(cursor, length), i32.eq(i32.and(byteAt(text, cursor), 0xc0), 0x80)));
    });
  code.while(i32.ltU(position, length), () =>
    code.block((next) => {
      const wanted = code.let(i32.select(i32.ltU(step, size), byteAt(pattern, step), -1));
      const on = (byte: I32 | number, act: () => void): void =>
        code.if(i32.eq(wanted, byte), () => {
          act();
          code.branch(next);
        });
      code.increment(step);
      on(PERCENT, () => {
        retryStep.set(step);
        retryPosition.set(position);
      });
      on(UNDERSCORE, () => skipCharacter(position));
      on(byteAt(text, position), () => code.increment(position));
      code.if(i32.eqz(retryStep), () => code.return(0));
      skipCharacter(retryPosition);
      position.set(retryPosition);
      step.set(retryStep);
    }),
  );
  code.for(step, size, (rest) => code.if(i32.ne(byteAt(pattern, rest), PERCENT), () => code.return(0)));
  code.return(1);
});

/** Matches a pattern that is these pieces of plain text with a `%` between each two. The pieces are not in its shape. */
export function matchesPieces(call: EmitContext, text: TextScalar, pieces: readonly string[]): I32 {
  const { code } = call;
  const literal = (piece: string): TextScalar => call.literal(piece, VARCHAR) as TextScalar;
  if (pieces.length === 1) return compare(code, 'eq', text, literal(pieces[0]));
  const [prefix, suffix] = [pieces[0], pieces[pieces.length - 1]].map((piece) => (piece ? literal(piece) : undefined));
  const middle = pieces.slice(1, -1).filter(Boolean).map(literal);
  const rest = { lane: 'text', address: code.let(text.address), length: code.let(text.length) } as const;
  const consume = (count: I32): void => {
    code.increment(rest.address, count);
    rest.length.set(i32.sub(rest.length, count));
  };
  const matched = code.let(i32.const(0));
  code.block((failed) => {
    if (prefix) {
      code.branch(failed, i32.eqz(hasAffix(call, rest, prefix, 'start')));
      consume(prefix.length);
    }
    if (suffix) {
      code.branch(failed, i32.eqz(hasAffix(call, rest, suffix, 'end')));
      rest.length.set(i32.sub(rest.length, suffix.length));
    }
    for (const piece of middle) {
      const position = code.let(findBytes(rest.address, rest.length, piece.address, piece.length));
      code.branch(failed, i32.lt(position, 0));
      consume(i32.add(position, piece.length));
    }
    matched.set(1);
  });
  return matched;
}
