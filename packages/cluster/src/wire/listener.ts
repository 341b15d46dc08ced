import { once } from 'node:events';
import {
  createServer,
  STATUS_CODES,
  type IncomingMessage,
  type Server,
  type ServerResponse,
} from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import { InputError, VERSION, type Log } from '@floe/machine';
import { isSameSecret, type Credentials } from './credentials.ts';
import { KEEP_ALIVE_MS, VERSION_HEADER } from './dial.ts';

/** How long a new connection may stay silent. */
export const SILENCE_LIMIT_MS = 5000;
/** A page is read from before it has shown the token, and never has much to say. */
const MAX_PAGE_FRAME_BYTES = 16 * 2 ** 10;

export interface Refusal {
  status: number;
  reason: string;
}

export type Route = Refusal | ((socket: WebSocket) => void);

export interface Page {
  needsToken: boolean;
  render(): Promise<{ status: number; type: string; body: string }>;
}

export interface ListenerOptions extends Credentials {
  host: string;
  port: number;
  maxFrameBytes: number;
  log: Log;
  /** Decides about a connection that has shown the token. */
  route: (url: URL) => Route;
  pages?: ReadonlyMap<string, Page>;
  /** Takes the connections of our own page, at `/dashboard`. It must ask them for the token. */
  acceptPage?: (socket: WebSocket) => void;
}

export interface Listener {
  port: number;
  close(): void;
}

const urlOf = (request: IncomingMessage) =>
  URL.parse(request.url ?? '', 'ws://floe') ?? new URL('ws://floe');

/** A node runs whatever it is sent, so every connection must show the token. */
function strangerIn({ headers }: IncomingMessage, token: string): Refusal | undefined {
  if (headers.origin !== undefined)
    return { status: 403, reason: 'connections from web pages are refused' };
  const known = isSameSecret(headers.authorization ?? '', `Bearer ${token}`);
  return known ? undefined : { status: 401, reason: 'the token is wrong or missing' };
}

function otherOriginIn({ headers }: IncomingMessage): Refusal | undefined {
  const isOurs =
    headers.host !== undefined && URL.parse(headers.origin ?? '')?.host === headers.host;
  return isOurs ? undefined : { status: 403, reason: 'connections from other origins are refused' };
}

function mismatchIn({ headers }: IncomingMessage): Refusal | undefined {
  const theirs = String(headers[VERSION_HEADER] ?? 'none').slice(0, 40);
  return theirs === VERSION
    ? undefined
    : { status: 426, reason: `it runs Floe ${VERSION}, and the version offered was ${theirs}` };
}

function refuse(socket: Duplex, { status, reason }: Refusal): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: text/plain`;
  socket.end(`${head}\r\nContent-Length: ${Buffer.byteLength(reason)}\r\n\r\n${reason}`, () =>
    socket.destroy(),
  );
}

async function servePage(
  { pages, token }: ListenerOptions,
  request: IncomingMessage,
  response: ServerResponse,
) {
  const page = pages?.get(urlOf(request).pathname);
  const refusal = page
    ? page.needsToken && strangerIn(request, token)
    : { status: 404, reason: 'no such page' };
  const { status, type, body } = refusal
    ? { ...refusal, type: 'text/plain', body: `${refusal.reason}\n` }
    : await page!.render();
  response.writeHead(status, { 'content-type': type, 'x-frame-options': 'DENY' }).end(body);
}

export async function listen(options: ListenerOptions): Promise<Listener> {
  const { host, port, token, cert, key, maxFrameBytes, log, route, acceptPage } = options;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: maxFrameBytes });
  const pageSockets = new WebSocketServer({ noServer: true, maxPayload: MAX_PAGE_FRAME_BYTES });
  const settings = {
    handshakeTimeout: SILENCE_LIMIT_MS,
    headersTimeout: SILENCE_LIMIT_MS,
    requestTimeout: SILENCE_LIMIT_MS,
    connectionsCheckingInterval: SILENCE_LIMIT_MS / 5,
    keepAlive: true,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
  };
  let server: Server;
  try {
    server = cert ? createTlsServer({ ...settings, cert, key }) : createServer(settings);
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new InputError(`cannot listen on ${host}, port ${port}: ${(error as Error).message}`);
  }
  server.on('request', (request, response) => void servePage(options, request, response));
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    const url = urlOf(request);
    const isPage = acceptPage && url.pathname === '/dashboard';
    const verdict = isPage
      ? (otherOriginIn(request) ?? acceptPage)
      : (strangerIn(request, token) ?? mismatchIn(request) ?? route(url));
    if (typeof verdict === 'function')
      return (isPage ? pageSockets : sockets).handleUpgrade(request, socket, head, verdict);
    // "Not now" is routine: a neighbour is waiting for a link to come back.
    log[verdict.status === 503 ? 'debug' : 'warn'](
      { from: request.socket.remoteAddress, reason: verdict.reason },
      'connection refused',
    );
    refuse(socket, verdict);
  });
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      for (const socket of [...sockets.clients, ...pageSockets.clients]) socket.terminate();
      server.closeAllConnections();
      server.close();
    },
  };
}
