import type { ImportSource } from '@caraway/engine/protocol';
import { proxy, transfer } from 'comlink';
import type { Source } from './api.ts';
import { CarawayError, invalidArgument, messageOf, sqlState } from './errors.ts';

/** An import's source, in a form that reaches the worker without being read on this thread first. */
export class Upload {
  readonly source: ImportSource;
  readonly fileName?: string;
  /** The size in bytes, once it is known. */
  total?: number;
  /** Why the source could not be read. The engine only learns that it could not. */
  error?: CarawayError;
  readonly #download = new AbortController();
  #reader?: ReadableStreamDefaultReader<Uint8Array>;

  constructor(source: Source) {
    if (source instanceof Uint8Array || source instanceof ArrayBuffer) source = new Blob([source as BlobPart]);
    if (source instanceof Blob) {
      this.source = source;
      this.total = source.size;
      this.fileName = (source as Partial<File>).name;
    } else if (Array.isArray(source)) {
      this.source = source.slice();
    } else if (source instanceof URL || source instanceof Response || source instanceof ReadableStream) {
      const remote = source;
      this.source = proxy(() => this.#pull(remote));
      if (remote instanceof URL) this.fileName = lastSegment(remote.href);
      if (remote instanceof Response) this.fileName = lastSegment(remote.url);
    } else {
      throw invalidArgument(
        'The source must be a Blob, a Response, a URL, a ReadableStream, bytes or an array of objects',
        typeof source === 'string' ? 'Use new URL(address) for an address, and new Blob([text]) for text.' : undefined,
      );
    }
  }

  /** Lets go of a stream that was not read to its end. */
  release(): void {
    this.#download.abort();
    this.#reader?.cancel().catch(() => {});
  }

  async #pull(source: URL | Response | ReadableStream<Uint8Array>): Promise<Uint8Array | undefined> {
    try {
      this.#reader ??= (source instanceof ReadableStream ? source : await this.#body(source)).getReader();
      const { done, value } = await this.#reader.read();
      if (done) return undefined;
      if (!ArrayBuffer.isView(value)) throw new Error('its chunks must be Uint8Arrays');
      // The chunk is its producer's, and may be a small view of a large buffer.
      const bytes = new Uint8Array(value);
      return transfer(bytes, [bytes.buffer]);
    } catch (cause) {
      const message = `Could not read ${this.fileName ?? 'the source'}: ${messageOf(cause)}`;
      this.error = new CarawayError(sqlState.io, message, { cause });
      throw this.error;
    }
  }

  async #body(source: URL | Response): Promise<ReadableStream<Uint8Array>> {
    const response = source instanceof URL ? await fetch(source, { signal: this.#download.signal }) : source;
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    // With a content encoding, the length is that of the compressed bytes, which the stream does not give.
    const { headers } = response;
    if (!headers.has('content-encoding')) this.total = Number(headers.get('content-length')) || undefined;
    return response.body ?? new Blob().stream();
  }
}

function lastSegment(address: string): string | undefined {
  return /^https?:[^?#]*\/([^/?#]+)/.exec(address)?.[1];
}
