import { DatabaseError } from '../../errors.ts';
import type { Window } from '../../plan/relation.ts';
import type { Demand, Query, Stream } from '../stream.ts';

export function openWindow(_query: Query, _window: Window, _demand: Demand): Promise<Stream> {
  throw new DatabaseError('notSupported', 'Window functions are not supported');
}
