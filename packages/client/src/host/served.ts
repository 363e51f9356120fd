import { createEngine } from '@caraway/engine';
import { DatabaseError, sqlState } from '@caraway/engine/errors';
import type { Chunk, Engine, EngineOptions, Failure, Reply, ResultSet, Served } from '@caraway/engine/protocol';
import { transfer } from 'comlink';

/** Starts an engine and puts each of its outcomes in an envelope. */
export function createServed(options?: EngineOptions): Served {
  const engine = createEngine(options);
  const served =
    <Method extends keyof Engine>(method: Method) =>
    (...parameters: Parameters<Engine[Method]>) =>
      reply<Awaited<ReturnType<Engine[Method]>>>(() => Reflect.apply(engine[method], engine, parameters));
  return {
    open: (settings) =>
      reply(() => {
        checkWebAssembly();
        return engine.open(settings);
      }),
    close: served('close'),
    deleteDatabase: served('deleteDatabase'),
    connect: served('connect'),
    disconnect: served('disconnect'),
    cancel: served('cancel'),
    query: served('query'),
    exec: served('exec'),
    describe: served('describe'),
    batch: served('batch'),
    stream: served('stream'),
    fetch: served('fetch'),
    watch: served('watch'),
    refresh: served('refresh'),
    import: served('import'),
    export: served('export'),
    backup: served('backup'),
    restore: served('restore'),
    usage: served('usage'),
    complete: served('complete'),
    validate: served('validate'),
    hover: served('hover'),
  };
}

async function reply<T>(work: () => Promise<T>): Promise<Reply<T>> {
  try {
    const value = await work();
    return transfer({ ok: true, value }, largeBuffers(value));
  } catch (error) {
    return { ok: false, failure: toFailure(error) };
  }
}

/** How the browsers word a failed `import()`. */
const failedDownload = /dynamically imported module|Importing a module script failed/;

function toFailure(error: unknown): Failure {
  if (error instanceof DatabaseError) {
    const { code, message, hint, span } = error;
    return { code, message, hint, span: span && { start: span.start, end: span.end } };
  }
  const { message = String(error), stack = '' } = error instanceof Error ? error : {};
  if (failedDownload.test(message)) {
    return {
      code: sqlState.io,
      message,
      hint: 'Part of Caraway is downloaded on first use. Check the network, and reload.',
    };
  }
  return { code: sqlState.internal, message: `Internal error: ${message}`, hint: `This is a bug in Caraway. ${stack}` };
}

/** Below this size, copying a buffer costs less than detaching it. */
const transferThreshold = 4096;

function largeBuffers(value: unknown): ArrayBuffer[] {
  const chunks = [value].flat().flatMap((result) => (result as Partial<ResultSet> | undefined)?.chunks ?? []);
  return [...new Set(chunks.flatMap(buffersOf))].filter((buffer) => buffer.byteLength >= transferThreshold);
}

function buffersOf(chunk: Chunk): ArrayBuffer[] {
  const arrays = chunk.columns.flatMap((column) => Object.values(column).filter(ArrayBuffer.isView));
  return arrays.map((array) => array.buffer as ArrayBuffer);
}

/** Compiles the empty module, so that a policy that forbids it is named at once and not in the first query. */
function checkWebAssembly(): void {
  try {
    new WebAssembly.Module(Uint8Array.of(0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0));
  } catch (cause) {
    throw new DatabaseError(
      'notSupported',
      "WebAssembly is blocked or missing. Add 'wasm-unsafe-eval' to script-src in the Content-Security-Policy",
      { hint: 'A worker obeys the policy in the response for its own script. Nothing looser is needed.', cause },
    );
  }
}
