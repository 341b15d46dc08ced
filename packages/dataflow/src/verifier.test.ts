import { describe, expect, test } from 'vitest';
import { assemble } from './assembler/assemble.ts';
import { LEFT } from './program.ts';
import { SourceError } from './source-error.ts';
import { verify } from './verifier.ts';

function verdict(check) {
  try {
    check();
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return `${error.at.line}: ${error.message}`;
  }
  return 'accepted';
}

/** The assembler verifies what it makes. Line numbers here count from the first of `lines`. */
const main = (lines) => assemble(`.function main\n${lines.join('\n')}`, 'a.dfa');
const verdictOn = (...lines) =>
  verdict(() => main(lines)).replace(/(?<=^|line )\d+/g, (line) => `${line - 1}`);

describe('what an assembler can write', () => {
  test.each([
    [['a: jump a.r'], '1: the instruction on line 1 is no join, and has no right port'],
    [['add || stop'], '1: nothing feeds the right port of this join'],
    [['jump j.r', 'j: add || stop'], '2: nothing feeds the left port of this join'],
    [
      ['fork a.r, b.r', 'a [fp+0]: add', 'b [fp+0]: add || stop'],
      '3: frame slot 0 belongs to the join on line 2',
    ],
    [
      ['mov v, [fp+0] || fork a.r', 'a [fp+0]: stop'],
      '1: frame slot 0 belongs to the join on line 2',
    ],
    [['add [fp+0], [fp+1] || stop'], '1: an instruction can read or write only one frame slot'],
    [
      ['add [fp+0], 1 || mov v, [fp+1] || stop'],
      '1: an instruction can read or write only one frame slot',
    ],
    [['add [fp+0], [fp+0] || mov v, [fp+0] || stop'], 'accepted'],
    [['mov v, t1 || mov 1, t1 || stop'], '1: two moves go to the same place'],
    [['stop >'], '1: the thread ends here, so it cannot keep its registers'],
    [['a: release || jump a'], '1: a thread cannot go on in the context that it has released'],
    [['call main -> a', 'a: aics v, 5, 1 || stop'], '2: main has no argument 1'],
  ])('%j: %s', (lines, message) => expect(verdictOn(...lines)).toBe(message));
});

describe('a register', () => {
  const READ = 'read: mov t1, v || stop';

  test.each([
    ['along unbroken keeps', ['mov v, t1 >', 'add v, 1 >', READ]],
    ['round a loop', ['mov v, t1 >', 'a: add v, t1 >', 'jlt v, 9, a >', READ]],
    ['on in the thread that fetches', ['mov v, t1 >', 'fch v, a >', READ, 'a: stop']],
    ['from a join that sets it', ['fork a.r', 'a: mov vr, t1 >', READ]],
  ])('lasts %s', (_, lines) => expect(verdictOn(...lines)).toBe('accepted'));

  test.each([
    ['if never written', [READ]],
    ['in the instruction that writes it', ['mov v, t1 || add t1, 1 || stop']],
    ['after a step without >', ['mov v, t1 >', 'add v, 1', READ]],
    ['after a join', ['mov v, t1 || fork a.r >', 'a: add >', READ]],
    ['in a fork', ['mov v, t1 || fork read >', 'stop', READ]],
    ['in a reply', ['mov v, t1 >', 'fch v, read >', 'stop', READ]],
    ['after admit', ['mov v, t1 >', 'admit >', READ]],
    ['after a constant', ['.constants c', 'mov v, t1 >', 'add v, [cp+c] >', READ]],
    ['where a continuation points', ['mov v, t1 || mcd read >', READ]],
    ['if one way round misses the write', ['jlt v, 0, a >', 'mov v, t1 >', 'a: not >', READ]],
    ["in a branch's second destination", ['mov v, t1 || jlt v, 0 -> a, read >', 'a: stop', READ]],
  ])('is unset %s', (_, lines) =>
    expect(verdictOn(...lines)).toMatch(new RegExp(`^${lines.length}: t1 may be unset here`)),
  );
});

describe('what only a faulty compiler can make', () => {
  const LINES = ['fork j.r', 'j: take vl, vr', 'call f', 'mcd j || stop', '.function f', 'stop'];
  const reading = (kind, index) => ({ operands: [{ kind, index }] });

  test.each([
    [0, { operands: [] }, 'identity takes 1 operand, not 0'],
    [0, { outputs: [] }, 'identity has 1 output, not 0'],
    [0, reading('right'), 'only a join has a right value'],
    [0, reading('constant', 0), 'main has no constant 0'],
    [0, reading('frame', 3), 'the frame of main has no slot 3'],
    [0, reading('register', 3), 'there is no register t4'],
    [0, { next: { ip: 4, port: LEFT } }, 'a destination lies outside main'],
    [0, { test: 'less' }, 'only a branch has a test'],
    [0, { operation: 'set-constant', outputs: [] }, 'set-constant must name a constant of main'],
    [1, { operation: 'branch', outputs: [[], []] }, 'a branch needs a test of two operands'],
    [1, { link: undefined }, 'take needs a slot for its link'],
    [1, { link: 2 }, 'the frame of main has no slot 3'],
    [1, { slot: 2 }, 'frame slot 2 belongs to the join on line 3'],
    [2, { argument: 2 }, 'call must name a block'],
    [3, { argument: 4 }, 'continuation must name an instruction of main'],
  ])('instruction %i with %j', (ip, change, message) => {
    const program = main(LINES);
    Object.assign(program.instructions[ip], change);
    expect(verdict(() => verify(program))).toBe(`${ip + 2}: ${message}`);
  });

  test.each([
    [{ entries: 2 }, '7: f needs an entry for its trigger and one for each argument'],
    [{ base: 3 }, '5: f does not begin where the block before it ends'],
    [{ size: 2 }, '7: the blocks do not end with the instructions'],
  ])('a block with %j', (change, message) => {
    const program = main(LINES);
    Object.assign(program.blocks[1], change);
    expect(verdict(() => verify(program))).toBe(message);
  });
});

test('a lost register is traced along a thread too long for recursion', () => {
  const program = main(['add v, 1 >', 'stop']);
  const [step, stop] = program.instructions;
  const size = 15_000;
  program.blocks[0].size = size;
  program.instructions = Array.from({ length: size - 1 }, (_, ip) => ({
    ...step,
    next: { ip: ip + 1, port: LEFT },
  }));
  program.instructions.push({ ...stop, operands: [{ kind: 'register', index: 1 }] });
  expect(verdict(() => verify(program))).toMatch(/^3: t2 may be unset/);
});
