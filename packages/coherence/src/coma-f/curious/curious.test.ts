import { expect, test } from 'vitest';
import { BLOCKS, scriptedMachine } from '../../../test/scripted-machine.ts';
import { comaF } from '../index.ts';

const EVERYTHING = {
  id: 0,
  name: 'all',
  block: 0,
  count: 5,
  mode: 'push',
  victim: 'notCurious',
  on: ['publish'],
};

/** n0 is the home, and n2 is curious. */
function curious(wishes, options) {
  const machine = scriptedMachine(comaF, options);
  const curiosity = (name) => machine.at(name).controller.curiosity;
  curiosity('n2').subscribe({ ...EVERYTHING, ...wishes });
  expect(curiosity('n2').settled).toBe(false);
  expect(machine.settle().transcript()).toEqual(['n2 → n0 Subscribe x', 'n0 → n2 Subscribed x']);
  const publish = (variable, value) => {
    machine.write('n1', variable, value).forget();
    curiosity('n1').publish(BLOCKS.indexOf(variable));
    return machine;
  };
  const counts = () => machine.at('n2').ledger.read();
  return { machine, curiosity, publish, counts };
}

const PUSH = ['n0 → n1 ForwardPush x', 'n1 → n2 CuriousData x', 'n2 → n0 Taken x'];

test.each([
  ['push', PUSH],
  ['notify', ['n0 → n2 CuriousNotice x', 'n2 → n0 CuriousRequest x', ...PUSH]],
])('by %s, a published block is there before it is read', (mode, messages) => {
  const { machine, publish, counts } = curious({ mode });
  expect(publish('x', 7).settle().transcript()).toEqual(['n1 → n0 Publish x', ...messages]);
  expect(machine.read('n2', 'x').transcript()).toEqual([]);
  expect(machine.seen.n2).toBe(7);
  expect(counts()).toMatchObject({
    'region offered all': 1,
    'region taken all': 1,
    'region used all': 1,
  });
  expect(machine.write('n1', 'x', 8).transcript()).toContain('n0 → n2 Invalidate x');
});

test('a slow consumer keeps what it has not read, and misses on the rest', () => {
  const { machine, curiosity, publish, counts } = curious({}, { ways: 3 });
  machine.at('n2').columns.assign('default', { demand: [0, 1, 2], curious: [0, 1] });
  for (const [value, variable] of [...'xyz'].entries()) publish(variable, value + 1).settle();
  expect(machine.transcript()).toContain('n2 → n0 Declined z');
  const reads = [...'xyz'].map((variable) => [
    machine.read('n2', variable).transcript().length,
    machine.seen.n2,
  ]);
  expect(reads).toEqual([
    [0, 1],
    [0, 2],
    [4, 3],
  ]);
  curiosity('n2').release(0);
  expect(publish('u', 4).settle().transcript()).toContain('n2 → n0 Taken u');
  expect(counts()).toMatchObject({ 'region taken all': 3, 'region refused all': 1 });
});

test.each([
  ['invalid', 'Declined'],
  ['notCurious', 'Taken'],
])('with the victim %s, an offer that needs the frame of a copy is %s', (victim, answer) => {
  const { machine, publish } = curious({ victim }, { ways: 1 });
  machine.read('n2', 'y').read('n3', 'y');
  expect(publish('x').settle().transcript()).toContain(`n2 → n0 ${answer} x`);
});

test('a write waits for a push, and then invalidates its copy', () => {
  const { machine, publish, counts } = curious();
  publish('x', 7).deliver('n1 → n0 Publish x', PUSH[0]);
  machine.startWrite('n3', 'x', 9).deliver('n3 → n0 WriteRequest x');
  expect(machine.pending()).toEqual([PUSH[1]]);
  expect(machine.settle().read('n2', 'x').seen.n2).toBe(9);
  expect(counts()).toMatchObject({ 'region droppedUnused all': 1 });
});

test.each([
  ['reads', ({ machine }) => machine.startRead('n2', 'x')],
  ['cancels', ({ curiosity }) => curiosity('n2').cancel(0)],
])('a subscriber that %s as a push comes declines it', (_deed, act) => {
  const parts = curious();
  parts.publish('x', 7).deliver('n1 → n0 Publish x', PUSH[0]);
  act(parts);
  expect(parts.machine.settle().transcript()).toContain('n2 → n0 Declined x');
  expect(parts.machine.read('n2', 'x').seen.n2).toBe(7);
});

test("the thesis's cycle of two curious caches with one column each goes quiet", () => {
  const wishes = { on: ['publish', 'relocate'] };
  const { machine, curiosity } = curious(wishes, { ways: 1 });
  curiosity('n1').subscribe({ ...EVERYTHING, ...wishes });
  machine.write('n1', 'x', 1).write('n2', 'y', 2);
  const offers = machine
    .write('n1', 'z')
    .transcript()
    .filter((line) => /Curious|Taken|Declined/.test(line));
  expect(offers.map((line) => line.split(' ')[3])).toEqual(['CuriousData', 'Declined']);
  expect(machine.read('n2', 'y').transcript()).toEqual([]);
});
