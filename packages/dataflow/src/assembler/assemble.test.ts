import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { usesFrames } from '../instruction-traits.ts';
import { OPERATIONS } from '../operations.ts';
import { LEFT, MOST_INSTRUCTIONS, RIGHT } from '../program.ts';
import { SourceError } from '../source-error.ts';
import { assemble } from './assemble.ts';
import { MNEMONICS } from './mnemonics.ts';

const ROOT = new URL('../../../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), 'utf8');

const main = (...lines) => assemble(['.function main', ...lines].join('\n'), 'a.dfa');
const V = { kind: 'left' };
const VR = { kind: 'right' };
const literal = (value) => ({ kind: 'literal', value });
const register = (index) => ({ kind: 'register', index });
const frame = (index) => ({ kind: 'frame', index });
const left = (ip) => ({ ip, port: LEFT });
const right = (ip) => ({ ip, port: RIGHT });

function refusal(text) {
  try {
    assemble(text, 'a.dfa');
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return `${error.at.line}:${error.at.column}: ${error.message}`;
  }
  return 'accepted';
}

describe('a graph', () => {
  test('a node sends to its list of ports and does not fall through', () => {
    const { instructions } = main('identity -> sum, sum.r', 'sum: add -> end', 'end: release');
    expect(instructions).toEqual([
      { line: 2, column: 1, operation: 'identity', operands: [V], outputs: [[left(1), right(1)]] },
      { line: 3, column: 6, operation: 'add', operands: [V, VR], outputs: [[left(2)]], slot: 0 },
      { line: 4, column: 6, operation: 'release', operands: [V], outputs: [] },
    ]);
  });

  test('outputs go by name, in any order, and one without an arrow is dropped', () => {
    const { instructions } = main('call main -> done: b -> context: a', 'a: stop', 'b: stop');
    expect(instructions[0]).toMatchObject({ argument: 0, outputs: [[left(1)], [], [left(2)]] });
  });

  test('named slots, joins and links keep clear of numbered slots and of each other', () => {
    const { instructions, blocks } = main(
      '.slots A',
      'mov v, [fp+A] || fork j.r',
      'j: take vl, vr',
      'i-fetch [fp+1] || stop',
    );
    expect(instructions).toMatchObject([
      { moves: [{ to: frame(2) }] },
      { slot: 3, link: 4 },
      { link: 6 },
    ]);
    expect(blocks[0].frameSize).toBe(7);
  });

  test('main comes first, and a loop lies one deeper than the block that calls it', () => {
    const text = `
      .loop outer(x)
      .constants a, b
         call inner || stop
      x: set-constant b || stop
      .loop inner
         stop
      .function main
         call v, 2, outer || stop`;
    const { blocks, instructions } = assemble(text, 'a.dfa');
    expect(blocks).toMatchObject([
      { name: 'main', kind: 'function', base: 0, size: 1, entries: 1, depth: 0 },
      { name: 'outer', kind: 'loop', base: 1, size: 2, entries: 2, constants: 2, depth: 1 },
      { name: 'inner', base: 3, depth: 2 },
    ]);
    expect(instructions.map(({ argument }) => argument)).toEqual([1, 2, 1, undefined]);
  });
});

describe('a thread', () => {
  test('a compound is one instruction, and a jump on a test keeps both ways', () => {
    const { instructions } = main(
      '.literal ONE = 1',
      'mov 0, t1 >',
      'loop: fadd t1, [ONE] || mov v, t3 || mov [fp+5], t2 >',
      'mov v, t1 || fjle v, t2, loop >',
      'stop',
    );
    expect(instructions[1]).toMatchObject({
      operation: 'add',
      operands: [register(0), literal(1)],
      moves: [
        { from: V, to: register(2) },
        { from: frame(5), to: register(1) },
      ],
      next: left(2),
      keep: true,
    });
    expect(instructions[2]).toMatchObject({ test: 'at-most', outputs: [[left(1)], [left(3)]] });
    expect(instructions[2].next).toBeUndefined();
  });

  test('a fetch names where its reply starts, and carries on unless it stops', () => {
    const { instructions } = main('fch v, j', 'fch v, j.R || stop', 'j [fp+2]:', ' stop');
    expect(instructions).toMatchObject([
      { outputs: [[left(2)]], next: left(1) },
      { outputs: [[right(2)]] },
      { slot: 2 },
    ]);
    expect(instructions[1].next).toBeUndefined();
  });

  test('mcd names a label, mc a block, and aics an entry', () => {
    const lines = ['mcd back', 'mc v, f', 'aics v, -2.5e1, 1', 'back: stop', '.function f', 'stop'];
    expect(main(...lines).instructions.slice(0, 3)).toMatchObject([
      { operation: 'continuation', argument: 3 },
      { operation: 'aim', argument: 4 },
      { operation: 'start', operands: [V, literal(-25)], argument: 1 },
    ]);
  });
});

describe('the format', () => {
  const examples = readdirSync(new URL('examples/dataflow', ROOT)).filter((name) =>
    name.endsWith('.dfa'),
  );
  const example = (name) => read(`examples/dataflow/${name}`);

  test('letter case, line endings and a byte-order mark change nothing', () => {
    const text = example('daxpy.dfa');
    const clean = assemble(text, 'a.dfa');
    for (const ending of ['\r\n', '\r'])
      expect(assemble(`\uFEFF${text.toUpperCase().replaceAll('\n', ending)}`, 'a.dfa')).toEqual(
        clean,
      );
  });

  test('of the examples, only the pure graphs need no frames', () => {
    const graphs = examples.filter((name) => !usesFrames(assemble(example(name), name)));
    expect(graphs.sort()).toEqual(['stream-balanced.dfa', 'stream.dfa']);
  });

  test('every mnemonic of version 1 is still there', () => {
    const version1 = `abs add admit aics aim allocate at-least at-most call ceil clear continuation
      cos div divide equal exp fadd fch fdiv fetch first-iteration fjeq fjge fjgt fjle fjlt fjne
      floor fmul frame free fsub gate greater i-fetch i-store identity index jeq jge jgt jle jlt jne
      l-store length less log max mc mcd min mul multiply negate next-iteration not pl-put pl-take
      pow put release remainder retire return round set-constant signal sin sqrt start store str sub
      subtract switch take unequal`.split(/\s+/);
    expect(version1.filter((mnemonic) => !MNEMONICS.has(mnemonic))).toEqual([]);
  });

  test('every output of version 1 keeps its name and its position', () => {
    const named = ['switch', 'branch', 'next-iteration', 'call', 'frame', 'add', 'store'];
    expect(named.map((operation) => OPERATIONS[operation].outputs.join(' '))).toEqual([
      'true false',
      'true false',
      'value signal',
      'context result done',
      'context',
      'value',
      'signal',
    ]);
  });

  test('the manual has every mnemonic and example', () => {
    const manual = read('docs/dataflow-assembly.md');
    const missing = (word) => !new RegExp(`\`${word}[\` ]`).test(manual);
    expect([...MNEMONICS.keys(), ...examples].filter(missing)).toEqual([]);
  });

  test('the first instruction past the limit is refused', () => {
    const text = `.function main\n${'stop\n'.repeat(MOST_INSTRUCTIONS + 1)}?`;
    expect(refusal(text)).toBe('65538:1: a program may have at most 65536 instructions');
  });

  test.each([
    ['', '1:1: the program has no ".function main"'],
    ['stop', '1:1: this stands outside any block; begin one with ".function main"'],
    ['.version 2', '1:10: this Floe reads version 1 of the syntax, not 2'],
    ['.loop main\nstop', '1:7: main must be a .function'],
    ['.function main', '1:11: main has no instructions'],
    [
      '.function main(n)\nn: stop',
      '1:16: argument 1 arrives at instruction 2 of main, which must have the label "n"',
    ],
  ])('%j is refused', (text, message) => expect(refusal(text)).toBe(message));

  test.each([
    ['constructor', '2:1: there is no instruction "constructor"'],
    ['add v, #1', '2:8: "#" has no meaning here'],
    ['add v,', '2:7: expected an operand or a label, but found the end of the line'],
    ['add v 1', '2:7: expected the end of the line, but found "1"'],
    ['add v, 1e999', '2:8: this number is too large'],
    ['fmul v', '2:1: fmul takes 2 operands, not 1'],
    ['add t4, 1', '2:5: "t4" is not an operand'],
    ['add 1, t4', '2:8: "t4" is not an operand'],
    ['add v, 1', '2:1: the thread runs off the end of its block; add stop'],
    ['jump away', '2:6: there is no label "away" in this block'],
    ['a: jump a.x', '2:11: expected the port "l" or "r", but found "x"'],
    ['a: stop\nA: stop', '3:1: the label "A" is also defined on line 2'],
    ['v: stop', '2:1: "v" is an operand, and cannot be a label'],
    ['stop\nend:', '3:1: no instruction follows this label'],
    ['mov [fp+X], v', '2:9: there is no slot "X"; declare it with .slots'],
    ['mov [fp+65536], v', "2:9: a slot's number must be whole, from 0 to 65535"],
    ['mov [SIX], v', '2:6: there is no literal "SIX"; define it with .literal'],
    ['mov v, 1 || stop', '2:1: a move goes to a frame slot or a register'],
    ['add v, 1 || mov 2, v', '2:13: an instruction can have only one operation or move to v'],
    ['a: jump a || stop', '2:14: an instruction can have only one jump or stop'],
    ['a: fch v, a || fork a', '2:16: fork combines only with moves and arithmetic'],
    ['a: switch -> yes: a', '2:14: no such output: switch has true, false'],
    ['a: not -> a -> a', '2:13: the output "value" already has an arrow'],
    ['a: fch v, a, a', '2:14: no output is left for this label: fch has value'],
    ['a: mcd a.r', '2:8: mcd cannot name a right port'],
    ['jle v, 1', '2:1: jle must name one label to jump to'],
    ['aics v, v, 0.5', '2:12: aics ends with the number of an entry'],
    ['call g', '2:6: there is no block "g"'],
  ])('%j is refused in a block', (lines, message) =>
    expect(refusal(`.function main\n${lines}`)).toBe(message),
  );
});
