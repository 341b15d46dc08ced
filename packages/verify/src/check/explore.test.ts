import { protocolNamed } from '@floe/coherence';
import { describe, expect, test } from 'vitest';
import { explore } from './explore.ts';
import { ProgressGraph } from './progress-graph.ts';

const check = (protocol, size) =>
  explore({
    protocol,
    nodes: 3,
    blocks: 1,
    sets: 1,
    ways: 1,
    maxStates: 1e7,
    maxMemoryBytes: 2 ** 33,
    ...size,
  });

describe('coma-f', () => {
  const protocol = protocolNamed('coma-f');

  test.each([{ nodes: 3 }, { nodes: 2, blocks: 2, ways: 2 }, { nodes: 2, curious: true }])(
    'is sound in every state of %j',
    async (size) => {
      expect(await check(protocol, size)).toMatchObject({
        counterexample: undefined,
        limit: undefined,
      });
    },
  );

  test.each(protocol.mutants)('with $name has a counterexample', async ({ name }) => {
    const mutant = protocolNamed(protocol.name, name);
    const { counterexample } = await check(mutant, mutant.checkSize);
    expect(counterexample.steps.length).toBeGreaterThan(0);
  });
});

describe('the explorer', () => {
  const comaF = protocolNamed('coma-f');

  test('gives the shortest trace', async () => {
    const { counterexample } = await check(protocolNamed('coma-f', 'lost-copy'), { blocks: 2 });
    expect(counterexample.steps.map((step) => step.split('  ')[0])).toEqual([
      'n0 reads block 0',
      'n0 → n0 ReadRequest 0',
      'n0 → n0 Blank 0',
      'n0 completes its access',
      'n0 reads block 1',
      'n0 → n0 Relocate 0',
      'n0 → n1 Inject 0',
      'n1 → n0 Accept 0',
    ]);
    expect(counterexample.violation).toBe('the last up-to-date copy of block 0 is lost');
  });

  test.each([
    ['stale-sharer', /can write block 0 while n. can still read it/],
    ['deadlock', /^deadlock: .*AwaitingOwnership.*AwaitingAcks/],
    ['unlisted-push', /can write block 0 while n. can still read it/, { nodes: 2, curious: true }],
  ])('says what is wrong with %s', async (mutant, violation, size = {}) => {
    const { counterexample } = await check(protocolNamed('coma-f', mutant), size);
    expect(counterexample.violation).toMatch(violation);
  });

  test('tries every order that is declared, and so shows that coma-f needs the one it asks for', async () => {
    expect((await check({ ...comaF, order: 'none' })).counterexample.violation).toMatch(
      /rules out/,
    );
  });

  test('notices wrong data, though every state is right', async () => {
    const zeroing = (host) => ({
      ...host,
      send: (message) => host.send({ ...message, data: message.data?.map(() => 0) }),
    });
    const protocol = {
      ...comaF,
      createController: (host, saved) => comaF.createController(zeroing(host), saved),
    };
    expect((await check(protocol)).counterexample.violation).toMatch(/out-of-date|is lost/);
  });

  test('nearly halves the states by swapping two nodes, and reaches the same cells', async () => {
    const reduced = await check(comaF);
    const whole = await check({ ...comaF, renameNodes: undefined });
    expect(whole.states / reduced.states).toBeGreaterThan(1.9);
    expect(whole.states / reduced.states).toBeLessThanOrEqual(2);
    expect(reduced.cellsReached).toEqual(whole.cellsReached);
  });

  test.each([
    [{ maxStates: 100 }, 'states'],
    [{ maxMemoryBytes: 1 }, 'memory'],
  ])('stops at %j and says so', async (limits, limit) => {
    expect(await check(comaF, limits)).toMatchObject({ limit, counterexample: undefined });
  });

  test.each([
    [[[], [2], [1]], 1],
    [[[], [2], [1, 0]], undefined],
    [[[], [2], [1, 3]], undefined],
  ])('finds a cycle that cannot come to rest at state 0 in %j', (edges, doomed) => {
    const graph = new ProgressGraph();
    for (const [state, targets] of edges.entries()) {
      for (const target of targets) graph.addEdge(target);
      graph.finishState(state === 0);
    }
    expect(graph.firstDoomed()).toBe(doomed);
  });
});
