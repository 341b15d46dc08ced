/** The checks must notice a test-and-set that is wrong, though every read and write is right. */
import { protocolNamed } from '@floe/coherence';
import { expect, test } from 'vitest';
import { explore } from './check/explore.ts';
import { stress } from './stress/stress.ts';

const phd = protocolNamed('phd');

const withHost = (change) => ({
  ...phd,
  createController: (host, saved) => phd.createController({ ...host, ...change(host) }, saved),
});

test('the explorer notices a test of an old value', async () => {
  const protocol = withHost((host) => ({
    wordIn: (block) => host.wordIn(block, Uint8Array.of(0)),
  }));
  const size = { nodes: 2, blocks: 1, sets: 1, ways: 1, maxStates: 1e5, maxMemoryBytes: 2 ** 33 };
  const { counterexample } = await explore({ protocol, ...size });
  expect(counterexample.violation).toMatch(/tests an out-of-date value/);
});

test('stress notices a failure that reports the wrong word', async () => {
  const protocol = withHost((host) => ({
    send: (message) =>
      host.send(message.kind === 'TestFailed' ? { ...message, fields: [-1] } : message),
  }));
  const { failures } = await stress({ protocol, firstSeed: 0, seeds: 3, nodes: 2 });
  expect(failures[0].message).toMatch(/reads -1 .* nobody wrote that/);
});
