import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import type { Site } from './site.js';

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.json': 'application/json',
};

const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "frame-ancestors 'self'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/** Serves a site on the loopback address. No request names a path on the disk. */
export class StudioServer {
  private readonly listeners = new Set<ServerResponse>();
  private readonly server = createServer((request, response) => {
    this.answer(request, response).catch((error: unknown) => reply(response, 500, String(error)));
  });

  constructor(private readonly site: Site) {}

  /** Returns its address. Port 0 is any that is free. */
  async listen(port: number): Promise<string> {
    await new Promise<void>((resolve, reject) =>
      this.server.once('error', reject).listen(port, '127.0.0.1', resolve),
    );
    return `http://127.0.0.1:${this.port}/`;
  }

  /** Tells the open pages to load the project again. */
  announce(): void {
    for (const listener of this.listeners) listener.write('data: changed\n\n');
  }

  private get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  /**
   * Another site can point a name of its own at this address, or have the browser fetch from it. So the name must be
   * ours, and a request from elsewhere may only open the page.
   */
  private isOwn({ headers }: IncomingMessage, name: string): boolean {
    const hosts = ['127.0.0.1', 'localhost'].map((host) => new URL(`http://${host}:${this.port}`).host);
    const {
      host = '',
      origin = `http://${host}`,
      'sec-fetch-site': site = 'none',
      'sec-fetch-dest': use,
    } = headers;
    const opensPage = name === 'index.html' && use === 'document';
    return (
      hosts.includes(host) &&
      origin === `http://${host}` &&
      (site === 'none' || site === 'same-origin' || opensPage)
    );
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const name = request.url!.split('?')[0].slice(1) || 'index.html';
    if (!this.isOwn(request, name))
      return reply(response, 403, `The studio answers only its own page, at http://127.0.0.1:${this.port}/.`);
    if (request.method !== 'GET' && request.method !== 'HEAD')
      return reply(response, 405, 'The studio changes nothing on this machine.');
    if (name === 'changes') {
      response
        .writeHead(200, { ...HEADERS, 'Content-Type': 'text/event-stream' })
        .write('data: connected\n\n');
      this.listeners.add(response.on('close', () => this.listeners.delete(response)));
      return;
    }
    const make = this.site.get(name);
    if (make) reply(response, 200, await make(), TYPES[extname(name)]);
    else reply(response, 404, 'The studio has no such file.');
  }
}

function reply(response: ServerResponse, status: number, body: string | Buffer, type = 'text/plain'): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` }).end(body);
}
