import { createHash, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, STATUS_CODES, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Log } from '@floe/machine';

const HANDSHAKE_PATIENCE_MS = 5000;

export interface Refusal {
  status: number;
  reason: string;
}

export interface ListenerOptions {
  host: string;
  port: number;
  token: string;
  maxFrameBytes: number;
  log: Log;
  /** Decides about a connection that has shown the token. */
  route: (url: URL) => Refusal | ((socket: WebSocket) => void);
}

export interface Listener {
  port: number;
  close(): void;
}

const digest = (text: string) => createHash('sha256').update(text).digest();

/** A node runs whatever it is sent, so every connection must show the token. */
function refusalOf(request: IncomingMessage, token: string): Refusal | undefined {
  if (request.headers.origin !== undefined) {
    return { status: 403, reason: 'connections from web pages are refused' };
  }
  if (!timingSafeEqual(digest(request.headers.authorization ?? ''), digest(`Bearer ${token}`))) {
    return { status: 401, reason: 'the token is wrong or missing' };
  }
  return undefined;
}

function refuse(socket: Duplex, { status, reason }: Refusal): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: text/plain`;
  socket.end(`${head}\r\nContent-Length: ${Buffer.byteLength(reason)}\r\n\r\n${reason}`, () =>
    socket.destroy(),
  );
}

export async function listen(options: ListenerOptions): Promise<Listener> {
  const { host, port, token, maxFrameBytes, log, route } = options;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: maxFrameBytes });
  const limits = {
    headersTimeout: HANDSHAKE_PATIENCE_MS,
    requestTimeout: HANDSHAKE_PATIENCE_MS,
    connectionsCheckingInterval: HANDSHAKE_PATIENCE_MS / 5,
  };
  const server = createServer(limits, (_request, response) => response.writeHead(404).end());
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    const url = URL.parse(request.url ?? '', 'ws://floe') ?? new URL('ws://floe');
    const verdict = refusalOf(request, token) ?? route(url);
    if (typeof verdict === 'function') return sockets.handleUpgrade(request, socket, head, verdict);
    log.warn({ from: request.socket.remoteAddress, reason: verdict.reason }, 'connection refused');
    refuse(socket, verdict);
  });
  await once(server.listen(port, host), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      server.close();
    },
  };
}
