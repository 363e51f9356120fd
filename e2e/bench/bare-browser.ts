import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { launchOptions } from '@caraway/testkit/browser/chromium';
import { chromium } from '@playwright/test';

const visitTimeout = 60_000;
const switches = [
  '--headless',
  '--no-sandbox',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
];

/**
 * A Chromium that no debugger is attached to. Playwright holds up each new worker and records each response, which
 * takes as long as Caraway does to start. This one is steered by redirects: its tab waits for one between visits.
 */
export class BareBrowser {
  private constructor(
    private readonly process: ChildProcess,
    private readonly server: Server,
    private waiting: ServerResponse,
  ) {}

  static async launch(profile: string): Promise<BareBrowser> {
    const server = createServer();
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { executablePath = chromium.executablePath(), args = [] } = launchOptions();
    const options = [...args, ...switches, '--remote-debugging-pipe', `--user-data-dir=${profile}`, addressOf(server)];
    // The pipes are never written to. Chromium stays open for as long as they do.
    const process = spawn(executablePath, options, { stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] });
    return new BareBrowser(process, server, (await arrival(server))[1]);
  }

  /** Opens a page, which must end by going to its `report` parameter. Gives the parameters that it adds to that. */
  async visit(page: URL): Promise<URLSearchParams> {
    page.searchParams.set('report', addressOf(this.server));
    this.waiting.writeHead(302, { location: page.href }).end();
    const [request, response] = await arrival(this.server);
    this.waiting = response;
    return new URL(request.url ?? '', page).searchParams;
  }

  async close(): Promise<void> {
    this.server.close();
    this.server.closeAllConnections();
    if (this.process.kill()) await once(this.process, 'exit');
  }
}

function addressOf(server: Server): string {
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

async function arrival(server: Server): Promise<[IncomingMessage, ServerResponse]> {
  const [request, response] = await once(server, 'request', { signal: AbortSignal.timeout(visitTimeout) });
  return [request, response];
}
