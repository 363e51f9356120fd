import { createReadStream, statSync } from 'node:fs';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, posix } from 'node:path';

const contentTypes: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

export interface StaticServer {
  /** Ends with a slash. */
  readonly url: string;
  /** The paths of the files sent so far. */
  readonly served: string[];
  close(): Promise<void>;
}

/** Serves folders on a free local port. `mounts` maps a URL prefix, such as `/` or `/data/`, to a folder. */
export async function serveFolders(
  mounts: Record<string, string>,
  headers: Record<string, string> = {},
): Promise<StaticServer> {
  const served: string[] = [];
  const server = createServer((request, response) => {
    const file = resolveFile(mounts, request.url ?? '/');
    if (file) {
      served.push(file);
      send(file, headers, response);
    } else response.writeHead(404).end();
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    served,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

function resolveFile(mounts: Record<string, string>, url: string): string | undefined {
  const path = posix.normalize(url.split('?')[0]).replace(/\/$/, '/index.html');
  return Object.entries(mounts)
    .filter(([prefix]) => path.startsWith(prefix))
    .map(([prefix, folder]) => join(folder, path.slice(prefix.length)))
    .find((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
}

function send(file: string, headers: Record<string, string>, response: ServerResponse): void {
  response.writeHead(200, {
    'content-type': contentTypes[extname(file)] ?? 'application/octet-stream',
    'content-length': statSync(file).size,
    ...headers,
  });
  createReadStream(file, { highWaterMark: 1 << 20 }).pipe(response);
}
