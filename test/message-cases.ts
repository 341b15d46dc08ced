/** What programs can rely on from queues, DMA and active messages, under one engine. */
import { expect, test } from 'vitest';
import { floeJson, passing, program } from './floe.ts';

export function testMessages(engine) {
  const words = (name, nodes) => [
    [program('messages.ts')],
    `--engine ${engine} --nodes ${nodes} -- --case ${name}`,
  ];
  const outputOf = async (name, nodes = 2) => (await passing(...words(name, nodes))).output;

  test('messages keep all their bits, and a poll takes only an Express one', async () => {
    const tagOn = Array.from({ length: 20 }, (_, index) => index);
    expect(await outputOf('queues')).toEqual([
      { source: 1, word: -1, tag: 31, tagOn },
      { source: 1, word: 5, tag: 0 },
      [1, 1],
      [1, 2].map(() => ({ source: 1, words: [1, 2, 3] })),
      'empty',
      'empty',
    ]);
  });

  test('a transfer of more than a megabyte arrives whole', async () => {
    expect(await outputOf('dma')).toBe(true);
  });

  test('each mistake gets its own error, and harms no other queue', async () => {
    const { errors, after, taken } = await outputOf('mistakes');
    expect(errors).toEqual([
      'a Basic message holds 1 to 22 words, not 23',
      'a message holds 1 to 22 words in all, not 23',
      'TagOn data holds 1 to 20 words, not 21',
      'a tag must be a whole number from 0 to 31, not 32',
      expect.stringMatching(/^a word must be a whole number .* not 0\.5$/),
      "a queue's number must be a whole number from 0 to 63, not 64",
      'express queue 0 is shut down: it has no destination 7',
      'express queue 0 is shut down: it has no destination 7',
      'a transfer must begin on a 32-byte line, and not at 4',
      '129 bytes from 0 run past the end of a buffer of 128',
      'a transfer of 64 bytes from 0 on n0 to 0 on n1 runs past the end of a buffer of 32',
      "a request's type must be a whole number from 1 to 29, not 30",
      'a node must be a whole number from 0 to 1, not 2',
    ]);
    expect(after).toEqual([6, 6]);
    expect(taken).toBeGreaterThan(2 * 120);
  });

  test('messages that arrive while handlers are masked run afterwards, in order and never nested', async () => {
    expect(await outputOf('masking')).toBe('unmask (0 0) (1 1) (2 2)');
  });

  test('handlers run in a private loop, in a spin and after run() has returned', async () => {
    const { output, stdout, totals } = await passing(...words('everywhere', 4));
    expect(output).toEqual([[3, 10, -20]]);
    expect(stdout).toBe('n1 heard n0\nn2 heard n0\nn3 heard n0\n');
    expect(totals.messaging.dispatches).toBe(4);
  });

  test('a handler that is unknown or throws is reported and has no effect, and the node lives on', async () => {
    const { output, stderr, totals } = await passing(...words('badHandlers', 2));
    expect([output, totals.messaging.handlerErrors]).toEqual([100, 2]);
    expect(stderr).toBe(
      'floe: n1 could not handle request 9 from n0: it has no such handler\n' +
        'floe: n1 could not handle request 1 from n0: no luck\n',
    );
  });

  test('each squash is followed by one replay', async () => {
    const { output: runs, totals } = await passing(
      '--squash 0.5 --seed 1',
      ...words('squashes', 2),
    );
    expect(totals.messaging).toMatchObject({ dispatches: 200, replays: runs - 200 });
    expect(runs).toBeGreaterThan(300);
  });

  test('messages that are on their way when run() returns are handled before verify()', async () => {
    const { stdout, stderr } = await passing(...words('tail', 2));
    expect(stdout).toBe('100\n');
    expect(stderr).toMatch(
      /n0 could not handle request 9.*\n.*At n1, a transfer .* runs past the end/,
    );
  });

  test('two nodes can flood each other with requests that are forwarded', async () => {
    expect((await passing('--delivery interrupt', ...words('forwardingFlood', 2))).output).toBe(
      600,
    );
  });

  test('waitUntil tests its condition after every handler of an endless stream', async () => {
    expect(await outputOf('endlessHandlers', 1)).toBe('stopped');
  });

  test('a handler that touches shared memory ends the run, even if it hits', async () => {
    const { status, result } = await floeJson('run', ...words('trespass', 2));
    expect(result.error.message).toMatch(
      /on n1: a handler of active messages may not touch shared memory/,
    );
    expect(status).toBe(1);
  });

  test('waits that nothing will end are a deadlock', async () => {
    const { status, result } = await floeJson('run', ...words('deadlock', 4));
    expect([status, result.error.kind]).toEqual([3, 'deadlock']);
    expect(result.error.message.split('\n  ')).toEqual([
      'the program is deadlocked.',
      'n0 has finished.',
      'n1 waits for a message in basic queue 0.',
      'n2 waits for room in express queue 0, to send to 0.',
      'n3 waits for an active message.',
      expect.stringMatching(/^At n0, express queue 0 holds \d+ unread\.$/),
      'At n1, basic queue 1 holds 1 unread.',
    ]);
  });
}
