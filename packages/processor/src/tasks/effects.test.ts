import { expect, test } from 'vitest';
import { Effects } from './effects.ts';
import { checkTasks } from './program.ts';

const array = { length: 300 };

const effectsOn = (node, nodes = 4) =>
  new Effects({
    node,
    nodes,
    blockBytes: 1024,
    threads: [{ name: 'add', arity: 2 }],
    regions: new Map([[array, { name: 'cells', firstBlock: 5, blocks: 3, elementBytes: 8 }]]),
  });

test("a frame's id names its creator, and near becomes a block", () => {
  const effects = effectsOn(3);
  effects.spawn('add', [1, 2]);
  effects.apply(effects.create('add', { near: [array, 256] })[1], 7);
  expect(effects.take()).toMatchObject({
    created: [
      { id: 3, near: null },
      { id: 7, near: 7 },
    ],
    applied: [{ id: 7, slot: 1 }],
  });
  expect(effects.take()).toEqual({ created: [], applied: [] });
});

test('ids run out before they wrap round', () => {
  const effects = effectsOn(0, 2 ** 31);
  effects.create('add');
  effects.create('add');
  expect(() => effects.create('add')).toThrow('at most 2 frames');
});

test.each([
  ["no thread 'toString'; the program has add", (effects) => effects.create('toString')],
  ['arity of 2, but was given 1', (effects) => effects.spawn('add', [1])],
  ['takes a list of arguments', (effects) => effects.spawn('add', 1)],
  ['undefined is not a continuation', (effects) => effects.apply(effects.create('add')[2], 1)],
  ['is not a continuation', (effects) => effects.apply({ ...effects.create('add')[0] }, 1)],
  ['near takes a shared array', (effects) => effects.create('add', { near: [[1], 0] })],
  ['300 is out of range for "cells"', (effects) => effects.create('add', { near: [array, 300] })],
])('a mistake: %s', (message, mistake) => {
  expect(() => mistake(effectsOn(0))).toThrow(message);
});

test.each([
  ['"threads" must have from 1', { threads: {} }],
  ['"threads.a.run" is not a function', { threads: { a() {} } }],
  ['"threads.a.arity" must be a whole number', { threads: { a: { run() {} } } }],
  ['to 255, not 256', { threads: { a: { arity: 256, run() {} } } }],
  ['"threads.a.run" must be an ordinary', { threads: { a: { arity: 1, async run() {} } } }],
  ['"main" is not a function', { main: 'a' }],
  ['"setUp" is not a function', { setUp: 1 }],
])('a program is refused: %s', (message, change) => {
  const sound = { threads: { a: { arity: 1, run() {} } }, main: () => ['a'] };
  expect(() => checkTasks({ ...sound, ...change })).toThrow(message);
});
