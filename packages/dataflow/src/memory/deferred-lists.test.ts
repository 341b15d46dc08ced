/** Young's memo on two-phase transactions for Monsoon, table by table. */
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { run } from '../../test/pool.ts';
import { scriptedWord, tagOf } from '../../test/scripted-word.ts';
import { Outbox } from '../engine/outbox.ts';

const readThrice = (word) =>
  word.request('I-Fetch', 'A').request('I-Fetch', 'B').request('I-Fetch', 'C');
const ALL_ANSWERED = [...'CBA'].map((name) => [name, 7]);

describe('three reads before the write', () => {
  test.each([
    ['chained', 'Deferred-value B>A'],
    ['board', 'Value B>A'],
  ])('take nine messages with a %s list, as in table 4', (deferred, last) => {
    const word = readThrice(scriptedWord({ deferred })).request('I-Store', 'D', 7);
    expect(word.transcript()).toEqual([
      'I-Fetch A',
      'I-Fetch B',
      'Defer(A) M>B',
      'I-Fetch C',
      'Defer(B) M>C',
      'I-Store D',
      'Deferred-value M>C',
      'Deferred-value C>B',
      last,
    ]);
    expect([word.answers, word.linked()]).toEqual([ALL_ANSWERED, []]);
  });

  const withDeferLate = (circuits) =>
    readThrice(scriptedWord({ circuits }).hold('M>B')).request('I-Store', 'D', 7).release('M>B');

  test('lose A without circuits, if the value overtakes the link to A', () => {
    const word = withDeferLate(false);
    expect(word.transcript().slice(-2)).toEqual(['Deferred-value C>B', 'Defer(A) M>B']);
    expect([word.answers, word.linked()]).toEqual([ALL_ANSWERED.slice(0, 2), ['B']]);
  });

  test('are all answered with circuits, however late that link is', () => {
    const word = withDeferLate(true);
    expect([word.answers, word.linked()]).toEqual([ALL_ANSWERED, []]);
  });

  test('on whole nodes, the same race is reported as stuck without circuits, and ends with them', () => {
    // No reader's context ends before all have answered, so a late link still finds its frame.
    const source = `
      def read(a, total) = { value = a[0]; total + 0 in value };
      def wait(n) = if n == 0 then 7 else wait(n - 1);
      def main() = { a = array(1); a[0] = wait(9); t = read(a, t) + read(a, t) + read(a, t) in t };`;
    const withFirstLinkLate = () => {
      let links = 0;
      const delay = (tokens) =>
        tokens.some(({ kind }) => kind === 'Defer') && links++ === 0 ? 3000 : 1;
      return run(source, { nodes: 16, delay });
    };
    expect(withFirstLinkLate()).toMatchObject({ output: 21, stranded: [] });

    const { post } = Outbox.prototype;
    const withoutCircuits = vi.spyOn(Outbox.prototype, 'post');
    onTestFinished(() => withoutCircuits.mockRestore());
    withoutCircuits.mockImplementation(function (token, cycle) {
      post.call(this, Object.assign(token, { circuit: false }), cycle);
    });
    const { output, stranded } = withFirstLinkLate();
    expect(output).toBeUndefined();
    expect(stranded.join()).toMatch(/token waits for a partner at test.id:4/);
  });
});

test('takers are served in the order of table 6, and their lists merge', () => {
  const word = scriptedWord();
  for (const name of 'ABC') word.request('Take', name);
  word.hold('B>M').request('Put', 'T', 1);
  word.request('Take', 'D').request('Take', 'E').release('B>M');
  word.request('Put', 'C', 2);
  expect(word.transcript()).toEqual([
    'Take A',
    'Take B',
    'Defer(A) M>B',
    'Take C',
    'Defer(B) M>C',
    'Put T',
    'Value M>C',
    'Retake C>B',
    'Take D',
    'Take E',
    'Defer(D) M>E',
    'Take B',
    'Defer(E) M>B',
    'Defer(E) B>A',
    'Put C',
    'Value M>B',
    'Retake B>A',
    'Take A',
  ]);
  word.request('Put', 'B', 3).request('Put', 'A', 4).request('Put', 'E', 5);
  expect(word.answers).toEqual([...'CBAED'].map((name, turn) => [name, turn + 1]));
  expect([word.state(), word.linked()]).toEqual(['empty', []]);
});

describe.each(['chained', 'board', 'home'])('with a %s list', (deferred) => {
  test('a lazy cell is forced once by three reads, and not at all by none', () => {
    const word = scriptedWord({ deferred }).request('L-Store', 'D', tagOf('T'));
    expect(word.transcript()).toEqual(['L-Store D']);
    const lines = readThrice(word).request('I-Store', 'T', 7).transcript();
    expect(lines.filter((line) => line.startsWith('Force'))).toEqual(['Force M>T']);
    expect(word.answers.toSorted()).toEqual(ALL_ANSWERED.toSorted());
  });

  test('a lock has one holder at a time, so no increment is lost', () => {
    // Two holders would both write the cell that the count names, which is a fault.
    const source = `
      def add(lock, seen, m) =
        { for i <- 1 to m do held = take(lock); seen[held] = i; --- put(lock, held + 1) finally 0 };
      def main(n, m) =
        { lock = cell(0); seen = array(n * m); { for p <- 1 to n bound n do add(lock, seen, m) finally 0 }
          --- in take(lock) };`;
    for (let seed = 1; seed <= 4; seed++) {
      const outcome = run(source, { args: [5, 6], nodes: 5, deferred, shuffle: true, seed });
      expect(outcome).toMatchObject({ output: 30, stranded: [], liveContexts: 0 });
      expect(outcome.deferrals).toBeGreaterThan(20);
    }
  });
});
