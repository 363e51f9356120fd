import { DatabaseError } from '../../errors.ts';
import { checksum, corruption } from './checksum.ts';
import { NO_PAGE, type PageId } from './page.ts';
import type { Label, State } from './store.ts';

export const FORMAT_VERSION = 1;
const HEADER_SIZE = 8;

/** The one record that is ever overwritten. */
export interface Root extends State {
  /** Random, so that a database is not taken for a deleted one of the same name, whose page ids it reuses. */
  readonly identity: number;
  /** No writer has been given this page id or a larger one. */
  readonly reserved: PageId;
  readonly labels: readonly Label[];
}

/** A root with the bytes that it is stored as, which a write compares to see that it is still the newest. */
export interface StoredRoot extends Root {
  readonly bytes: Uint8Array;
}

/** `u8 format version, 3 zero bytes, u32 checksum of the rest, JSON in UTF-8`. */
export function encodeRoot({ identity, version, horizon, catalog, reserved, labels }: Root): StoredRoot {
  const root = { identity, version, horizon, catalog, reserved, labels };
  const body = new TextEncoder().encode(JSON.stringify(root));
  const bytes = new Uint8Array(HEADER_SIZE + body.length);
  bytes[0] = FORMAT_VERSION;
  new DataView(bytes.buffer).setUint32(4, checksum(FORMAT_VERSION, body), true);
  bytes.set(body, HEADER_SIZE);
  return { ...root, bytes };
}

export function decodeRoot(bytes: Uint8Array | undefined): StoredRoot {
  if (!(bytes instanceof Uint8Array)) throw corruption('The root record of the database is missing');
  if (bytes[0] > FORMAT_VERSION) throw newerFormat();
  const body = bytes.slice(HEADER_SIZE);
  const intact =
    body.length > 0 && new DataView(bytes.buffer, bytes.byteOffset).getUint32(4, true) === checksum(bytes[0], body);
  if (!intact) throw corruption('The root record of the database is damaged');
  return { ...(JSON.parse(new TextDecoder().decode(body)) as Root), bytes };
}

export function emptyRoot(): StoredRoot {
  return encodeRoot({ identity: Math.random(), version: 0, horizon: 1, catalog: NO_PAGE, reserved: 1, labels: [] });
}

export function findLabel(labels: readonly Label[], name: string): Label {
  const label = labels.find((candidate) => candidate.name === name);
  if (!label) throw new DatabaseError('undefinedObject', `Label "${name}" does not exist`);
  return label;
}

export function databaseGone(): DatabaseError {
  return new DatabaseError('connectionClosed', 'The database was deleted or upgraded, perhaps in another tab', {
    hint: 'Open it again.',
  });
}

export function newerFormat(): DatabaseError {
  return new DatabaseError('notSupported', 'The database was written by a newer version of Caraway', {
    hint: 'Upgrade Caraway, or reload the page. The database has not been changed.',
  });
}
