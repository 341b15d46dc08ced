import { WebSocket } from 'ws';

const HANDSHAKE_PATIENCE_MS = 30_000;

export interface DialOptions {
  token: string;
  maxFrameBytes: number;
}

/** The far end answered, and said no. */
export class Refused extends Error {}

/**
 * `opened` runs before any frame can arrive, so that it can attach its listeners. A promise of the
 * socket would settle too late for that.
 */
export function dial<Value>(
  url: URL,
  options: DialOptions,
  opened: (socket: WebSocket) => Value,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(url, {
      headers: { authorization: `Bearer ${options.token}` },
      maxPayload: options.maxFrameBytes,
      perMessageDeflate: false,
      handshakeTimeout: HANDSHAKE_PATIENCE_MS,
      // Masking protects proxies from scripts in browsers. `ws` skips the work for a mask of zeros.
      generateMask: (mask) => mask.fill(0),
    });
    socket.on('error', reject);
    socket.once('open', () => resolve(opened(socket)));
    socket.once('unexpected-response', (_request, response) => {
      const refuse = (reason: string) => {
        reject(new Refused(reason));
        socket.terminate();
      };
      response.once('data', (body: Buffer) => refuse(body.toString('utf8', 0, 300)));
      response.once('close', () => refuse(`the answer was HTTP ${response.statusCode}`));
    });
  });
}
