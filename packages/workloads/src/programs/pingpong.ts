/** Node 0 and one other pass a message back and forth. Half a round trip is the one-way latency. */
import { defineWorkload, type Cpu } from 'floe-dsm';
import { requireChoice, requirePeer, requireWhole } from '../ranges.ts';

/** One end of the rally. A message of several words repeats its count in each. */
interface Bat {
  send(count: number): void;
  receive(): ArrayLike<number>;
}

type MakeBat = (cpu: Cpu, other: number, words: number) => Bat;

const REPLY = 0;

const KINDS: Record<string, { mostWords: number; make: MakeBat }> = {
  express: {
    mostWords: 1,
    make(cpu, other) {
      const queue = cpu.express();
      return { send: (count) => queue.send(other, count), receive: () => [queue.receiveWord()] };
    },
  },
  basic: {
    mostWords: 22,
    make(cpu, other, words) {
      const queue = cpu.basic();
      return {
        send: (count) => queue.send(other, new Int32Array(words).fill(count)),
        receive: () => queue.receive().words,
      };
    },
  },
  tagon: {
    mostWords: 20,
    make(cpu, other, words) {
      const queue = cpu.express();
      return {
        send: (count) => queue.send(other, 0, { tagOn: new Int32Array(words).fill(count) }),
        receive: () => queue.receive().tagOn!,
      };
    },
  },
  active: {
    mostWords: 1,
    make(cpu, other) {
      const messages = cpu.handle({
        cells: 1,
        replies: { [REPLY]: (count) => messages.cells.set(0, count) },
      });
      let last = 0;
      return {
        send: (count) => messages.reply(other, REPLY, count),
        receive() {
          messages.waitUntil(() => messages.cells.get(0) !== last);
          return [(last = messages.cells.get(0))];
        },
      };
    },
  },
};

export default defineWorkload({
  params: { kind: 'express', rounds: 1000, words: 1, peer: 1 },

  layout(_heap, { kind, rounds, words, peer }, nodes) {
    requireChoice('kind', kind, Object.keys(KINDS));
    requireWhole('rounds', rounds, 1, 2 ** 30);
    requireWhole('words', words, 1, KINDS[kind]!.mostWords);
    requirePeer(peer, nodes);
  },

  run(_shared, cpu, { kind, rounds, words, peer }) {
    const other = peer % cpu.count;
    const serves = cpu.id === 0;
    const returns = cpu.id === other;
    const bat = KINDS[kind]!.make(cpu, serves ? other : 0, words);
    cpu.barrier();
    if (!serves && !returns) return undefined;

    // The first round is not measured, since the nodes leave the barrier at different times.
    for (let count = 1; count <= rounds + 1; count++) {
      if (serves && count === 2) cpu.startMeasuring();
      if (serves) bat.send(count);
      const got = bat.receive();
      if (got.length !== words || got[0] !== count || got[words - 1] !== count)
        throw new Error(`round ${count} brought ${Array.from(got).join(', ')}`);
      if (!serves) bat.send(count);
    }
    if (serves) cpu.stopMeasuring();
    return { messages: other === 0 ? rounds : 2 * rounds };
  },
});
