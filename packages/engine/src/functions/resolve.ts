import { DatabaseError } from '../errors.ts';
import { typeName } from '../types/type.ts';
import type { ArgumentInfo, CallTypes, Match, SqlFunction } from './function.ts';

/** Chooses the signature that the arguments reach most cheaply; of equally cheap ones, the first. */
export function resolveCall({ name, signatures }: SqlFunction, argumentInfos: readonly ArgumentInfo[]): CallTypes {
  let best: Match | undefined;
  for (const signature of signatures) {
    const match = signature.match(argumentInfos);
    if (match && (!best || match.cost < best.cost)) best = match;
    if (best?.cost === 0) break;
  }
  if (best) return best.types;
  const given = argumentInfos.map(({ type }) => typeName(type)).join(', ');
  const allowed = signatures.map(({ text }) => `${name}${text}`).join('; ');
  throw new DatabaseError('undefinedFunction', `Cannot apply ${name} to (${given}). It takes: ${allowed}`, {
    hint: 'Change the arguments, or cast them with CAST(… AS type).',
  });
}
