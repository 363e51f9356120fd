/** The functions that walk over the occurrences of one text in another. */
import type { TextScalar } from '../../vector/scalar.ts';
import { copyBytes } from '../../vector/text.ts';
import { type FunctionBuilder, type I32, i32, type Label } from '../../wasm/index.ts';
import type { EmitContext } from '../function.ts';
import { findBytes } from './text.ts';

/** Beyond this the length of a result could wrap. */
const MAX_FACTOR = 1 << 15;

/** Runs `body` with the piece before each separator, which must not be empty. Returns what is left at the end. */
function forEachPiece(
  code: FunctionBuilder,
  text: TextScalar,
  separator: TextScalar,
  body: (piece: TextScalar, stop: Label) => void,
): TextScalar {
  const [address, length] = [code.let(text.address), code.let(text.length)];
  code.block((stop) =>
    code.loop((again) => {
      const found = code.let(findBytes(address, length, separator.address, separator.length));
      code.branch(stop, i32.lt(found, 0));
      body({ lane: 'text', address, length: found }, stop);
      code.increment(address, i32.add(found, separator.length));
      length.set(i32.sub(length, i32.add(found, separator.length)));
      code.branch(again);
    }),
  );
  return { lane: 'text', address, length };
}

/** Text without an occurrence is not copied. */
export function emitReplace(call: EmitContext): TextScalar {
  const { code } = call;
  const [text, part, replacement] = call.arguments as readonly TextScalar[];
  call.deferIf(i32.or(i32.eqz(part.length), i32.geU(i32.or(text.length, replacement.length), MAX_FACTOR)));
  const count = code.let(i32.const(0));
  forEachPiece(code, text, part, () => code.increment(count));
  const length = code.let(i32.add(text.length, i32.mul(count, i32.sub(replacement.length, part.length))));
  const address = code.let(text.address);
  code.if(count, () => {
    address.set(call.allocate(length));
    const cursor = code.let(address);
    const append = (piece: TextScalar): void => {
      code.do(copyBytes(cursor, piece.address, piece.length));
      code.increment(cursor, piece.length);
    };
    append(
      forEachPiece(code, text, part, (piece) => {
        append(piece);
        append(replacement);
      }),
    );
  });
  return { lane: 'text', address, length };
}

/** `position` counts from 1. */
export function emitSplitPart(call: EmitContext, position: I32): TextScalar {
  const { code } = call;
  const [text, separator] = call.arguments as readonly TextScalar[];
  call.deferIf(i32.eqz(separator.length));
  const remaining = code.let(position);
  const length = code.let(i32.const(0));
  const rest = forEachPiece(code, text, separator, (piece, stop) => {
    code.increment(remaining, -1);
    length.set(piece.length);
    code.branch(stop, i32.eqz(remaining));
  });
  return { ...rest, length: i32.select(remaining, i32.select(i32.eq(remaining, 1), rest.length, 0), length) };
}
