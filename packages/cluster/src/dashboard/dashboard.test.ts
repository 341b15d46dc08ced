import { once } from 'node:events';
import { Writable } from 'node:stream';
import { pino } from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { Launcher } from '../launcher/launcher.ts';
import { listen } from '../wire/listener.ts';
import { Dashboard } from './dashboard.ts';
import { JobBoard } from './job-board.ts';

const token = 'sesame';
const hello = JSON.stringify({ type: 'hello', token });
const job = { program: { name: 'fft' }, config: { nodes: 2, protocol: 'coma-f' } };
const passed = (stdout = '') => ({ verdict: 'pass', error: null, stdout });

async function serve() {
  const log = pino(new Writable({ write: (_line, _encoding, done) => done() }));
  const launcher = new Launcher({ nodes: 2, standing: true, log });
  const dashboard = new Dashboard({ launcher, token, log, pages: {} });
  const { port, close } = await listen({
    ...{ host: '127.0.0.1', port: 0, token, log, maxFrameBytes: 2 ** 20 },
    route: expect.unreachable,
    acceptPage: (socket) => dashboard.accept(socket),
  });
  onTestFinished(close);
  const dial = (origin, path = 'dashboard') =>
    new WebSocket(`ws://127.0.0.1:${port}/${path}`, { origin });
  const origin = `http://127.0.0.1:${port}`;
  const visit = async (...frames) => {
    const socket = dial(origin);
    const heard = [];
    socket.on('message', (data) => heard.push(JSON.parse(data)));
    await once(socket, 'open');
    for (const frame of frames) socket.send(frame);
    return { socket, heard };
  };
  return { dashboard, dial, origin, visit };
}

test('only our own page may connect, and only to the dashboard', async () => {
  const { dial, origin } = await serve();
  const strangers = [
    ['https://example.org'],
    ['http://127.0.0.1:1'],
    ['null'],
    [],
    [origin, 'jobs'],
  ];
  for (const stranger of strangers)
    expect((await once(dial(...stranger), 'error'))[0].message).toContain('403');
});

test.each([
  ['a wrong token', [JSON.stringify({ type: 'hello', token: 'barley' }), hello], 1008],
  ['a wish before the token', [JSON.stringify({ type: 'report', job: 1 })], 1008],
  ['a malformed frame', ['{'], 1008],
  ['an oversized frame', [hello.padEnd(20_000)], 1009],
])('%s closes the connection, which has learnt nothing', async (_what, frames, code) => {
  const { socket, heard } = await (await serve()).visit(...frames);
  expect([(await once(socket, 'close'))[0], heard]).toEqual([code, []]);
});

test('a click that comes after its job is refused', async () => {
  const late = JSON.stringify({ type: 'break', job: 1, target: 'r0.0' });
  const { socket, heard } = await (await serve()).visit(hello, late);
  while (heard.length < 4) await once(socket, 'message');
  expect(heard).toContainEqual({ type: 'refusal', of: 'break', reason: 'job 1 is not running' });
});

test('no timer runs for a job that nobody watches, or for a page with no job to watch', async () => {
  const [unwatched, idle] = [await serve(), await serve()];
  const { socket, heard } = await idle.visit(hello);
  while (heard.length < 3) await once(socket, 'message');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  unwatched.dashboard.board.post(job, () => {}).begin();
  expect(vi.getTimerCount()).toBe(0);

  const posting = idle.dashboard.board.post(job, () => {});
  posting.begin();
  vi.advanceTimersByTime(5000);
  expect(vi.getTimerCount()).toBe(1);
  posting.end(passed());
  vi.advanceTimersByTime(5000);
  expect(vi.getTimerCount()).toBe(0);
});

test('the board keeps the last 20 jobs, and the latest of their results that fit', () => {
  const board = new JobBoard(() => {}, 32_000);
  const finish = (bytes) => board.post(job, () => {}).end(passed('x'.repeat(bytes)));
  for (const bytes of [...Array(20).fill(0), 17_000, 17_000]) finish(bytes);
  expect(board.finished).toHaveLength(20);
  expect(board.finished.filter(({ hasReport }) => !hasReport)).toMatchObject([{ id: 21 }]);
  expect([2, 3].map((id) => board.resultOf(id))).toEqual([undefined, JSON.stringify(passed())]);
});
