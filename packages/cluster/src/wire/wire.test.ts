import { once } from 'node:events';
import { Writable } from 'node:stream';
import { pino } from 'pino';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { Channel } from './channel.ts';
import { dial } from './dial.ts';
import { toLauncherSchema } from './frames.ts';
import { listen } from './listener.ts';
import { SocketWire } from './socket-wire.ts';

const guest = { token: 'sesame', maxFrameBytes: 1000 };

async function serve(accept) {
  const log = pino(new Writable({ write: (_line, _encoding, done) => done() }));
  const listener = await listen({ ...guest, host: '127.0.0.1', port: 0, log, route: () => accept });
  onTestFinished(() => listener.close());
  return new URL(`ws://127.0.0.1:${listener.port}`);
}

test('a wrong token is refused', async () => {
  const url = await serve(() => expect.unreachable());
  await expect(dial(url, { ...guest, token: 'barley' }, () => {})).rejects.toThrow(
    'the token is wrong or missing',
  );
});

test('a web page is refused, even with the token', async () => {
  const url = await serve(() => expect.unreachable());
  const socket = new WebSocket(url, {
    origin: 'https://example.org',
    headers: { authorization: 'Bearer sesame' },
  });
  expect((await once(socket, 'error'))[0].message).toContain('403');
});

describe.each([
  [
    'control connection',
    (socket) => new Channel(socket, toLauncherSchema, { receive: expect.unreachable, closed() {} }),
  ],
  ['link', (socket) => new SocketWire(socket, { receive: expect.unreachable }, 3)],
])('on a %s', (_kind, accept) => {
  test.each([
    ['a malformed frame', Buffer.from([0, 0, 200, 1, 2])],
    ['an empty frame', Buffer.alloc(0)],
    ['text', 'hello'],
    ['an oversized frame', Buffer.alloc(1001)],
  ])('%s closes that connection and no other', async (_what, frame) => {
    const url = await serve(accept);
    const [innocent, guilty] = await Promise.all(
      [0, 1].map(() => dial(url, guest, (socket) => socket)),
    );
    guilty.send(frame);
    await once(guilty, 'close');
    innocent.ping();
    await once(innocent, 'pong');
    expect(innocent.readyState).toBe(WebSocket.OPEN);
  });
});

test('a burst crosses a link in order, in several frames, with its credits', async () => {
  const arrived = { parcels: [], credits: 0, frames: 0 };
  const port = {
    receive: (parcel) => arrived.parcels.push(Buffer.from(parcel).readUInt16LE()),
    receiveCredits: (count) => (arrived.credits += count),
  };
  const url = await serve((socket) => {
    const wire = new SocketWire(socket, {}, 1024);
    for (const number of sent) {
      const parcel = Buffer.alloc(60);
      parcel.writeUInt16LE(number);
      wire.returnCredit();
      wire.send(parcel);
    }
  });
  const sent = Array.from({ length: 300 }, (_, number) => number);
  await dial(url, { ...guest, maxFrameBytes: 8000 }, (socket) => {
    new SocketWire(socket, port, 1024);
    socket.on('message', () => arrived.frames++);
  });
  await expect
    .poll(() => arrived, { timeout: 100_000 })
    .toEqual({ parcels: sent, credits: 300, frames: 3 });
});
