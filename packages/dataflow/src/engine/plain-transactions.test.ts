/** The transactions that never defer, which only hand-written threads use. */
import { expect, test } from 'vitest';
import { assembled } from '../../test/assembly.ts';
import { run } from '../../test/pool.ts';

const withWord = (index, steps) =>
  assembled(`.function main
    allocate 2
    index v, ${index}
    mov v, t1 || mov 100, t2 >
    ${steps.join(' >\n')} >
    add v, t2
    return
    release`);

test('PLPut 7 and PLTake give 7, and the thread keeps its slot and its registers', () => {
  const local = run(withWord(0, ['pl-put t1, 7', 'mov 0, v', 'pl-take t1']));
  const { cycles, tokens } = run(withWord(0, ['mov 7, v', 'mov 0, v', 'mov 7, v']));
  expect(local).toMatchObject({ output: 107, cycles, tokens });
});

test('PLTake faults on an empty word, and PLPut on a word of another node', () => {
  expect(() => run(withWord(0, ['pl-take t1']))).toThrow(/PLTake.*empty/);
  expect(() => run(withWord(1, ['pl-put t1, 7']), { nodes: 2 })).toThrow(
    /PLPut on n0 is for a word on n1/,
  );
});

test("a Fetch after a Store's signal sees the value, from any node and at any home", () => {
  // The reader is made first, so that its Fetch follows the signal as closely as it can.
  const program = assembled(`.function main(home)
    .slots WORD, READER
            jump begin.r
    home:   mov v, t1 || allocate 4 >
            index v, t1
    begin:  gate || mov v, [fp+WORD]
            str [fp+WORD], 1
            call reader, made, both.l, both.r || stop
    made:   mov v, [fp+READER]
            str [fp+WORD], 7, stored || stop
    stored: mov [fp+READER], v
            aics v, [fp+WORD], 1 || stop
    both:   gate
            return
            release

    .function reader(word)
            stop
    word:   fch v, got || stop
    got:    return
            release`);
  const pairs = new Set();
  for (let seed = 1; seed <= 16; seed++)
    for (let home = 0; home < 4; home++) {
      const settings = { args: [home], nodes: 4, place: 'random', shuffle: true, delay: 1, seed };
      const { output, nodes } = run(program, settings);
      expect(output).toBe(7);
      pairs.add(`${nodes.findIndex(({ firings }) => firings.at(-1) > 0)} reads at ${home}`);
    }
  expect(pairs.size).toBe(16);
});

test('a Fetch of a word that was never stored is a fault', () => {
  const program = assembled('.function main\nallocate 1\nfch v, got || stop\ngot: release');
  expect(() => run(program)).toThrow(/test\.dfa:3:1.*Fetch.*empty/);
});
