import { WebSocket } from 'ws';
import { VERSION } from '@floe/machine';
import type { Credentials } from './credentials.ts';

export const VERSION_HEADER = 'x-floe-version';
/** The kernel notices a peer whose host has vanished, and is not fooled by one that is only paused. */
export const KEEP_ALIVE_MS = 10_000;
const HANDSHAKE_PATIENCE_MS = 15_000;

export interface DialOptions extends Credentials {
  maxFrameBytes: number;
}

/** The far end answered. Trying again would get the same answer, unless it is only `forNow`. */
export class Refused extends Error {
  constructor(
    reason: string,
    readonly forNow = false,
  ) {
    super(reason);
  }
}

/**
 * `opened` runs before any frame can arrive, so that it can attach its listeners. A promise of the
 * socket would settle too late for that.
 */
export function dial<Value>(
  url: URL,
  options: DialOptions,
  opened: (socket: WebSocket, localAddress: string) => Value,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(url, {
      headers: { authorization: `Bearer ${options.token}`, [VERSION_HEADER]: VERSION },
      ca: options.ca,
      maxPayload: options.maxFrameBytes,
      perMessageDeflate: false,
      handshakeTimeout: HANDSHAKE_PATIENCE_MS,
      // Masking protects proxies from scripts in browsers. `ws` skips the work for a mask of zeros.
      generateMask: (mask) => mask.fill(0),
    });
    let localAddress = '';
    socket.on('error', (error: NodeJS.ErrnoException) => {
      const message = error.message || (error.code ?? 'the connection failed');
      reject(
        /CERT|SIGNATURE|EPROTO/.test(error.code ?? '')
          ? new Refused(`TLS failed: ${message}`)
          : new Error(message),
      );
    });
    socket.once('upgrade', (response) => {
      localAddress = response.socket.setKeepAlive(true, KEEP_ALIVE_MS).localAddress ?? '';
    });
    socket.once('open', () => resolve(opened(socket, localAddress)));
    socket.once('unexpected-response', (_request, response) => {
      const { statusCode = 0 } = response;
      const refuse = (reason: string) => {
        reject(statusCode >= 500 || statusCode === 408 ? new Error(reason) : new Refused(reason));
        socket.terminate();
      };
      response.once('data', (body: Buffer) => refuse(body.toString('utf8', 0, 300).trim()));
      response.once('close', () => refuse(`the answer was HTTP ${statusCode}`));
    });
  });
}
