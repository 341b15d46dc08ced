/**
 * Moves a block from node 0's private memory to another node's, by each of the NIU's mechanisms.
 * The run's time lasts until the receiver has all of it.
 */
import { defineWorkload, type Cpu } from 'floe-dsm';
import { noiseWord } from '../noise.ts';
import { requireChoice, requirePeer, requireWhole } from '../ranges.ts';
import { METHODS, type Mover } from '../transfer-methods.ts';

const patternOf = (node: number, words: number) =>
  new Int32Array(words).map((_, at) => noiseWord(2 * at + Math.sign(node)));

export default defineWorkload({
  params: { method: 'dma', bytes: 65_536, peer: 1, both: false },

  layout(_heap, { method, bytes, peer }, nodes) {
    requireChoice('method', method, Object.keys(METHODS));
    requireWhole('bytes', bytes, 4, 2 ** 28);
    if (bytes % 4 !== 0) throw new Error(`--bytes must be a multiple of 4, not ${bytes}`);
    requirePeer(peer, nodes);
  },

  run(_shared, cpu, { method, bytes, peer, both }) {
    const target = peer % cpu.count;
    const sends = cpu.id === 0 || (both && cpu.id === target);
    const receives = cpu.id === target || (both && cpu.id === 0);
    const other = cpu.id === 0 ? target : 0;
    const mover = METHODS[method]!(cpu, other, bytes / 4, { sends, receives });
    if (sends) mover.source.set(patternOf(cpu.id, bytes / 4));
    cpu.barrier();
    if (sends || receives) transfer(cpu, other, mover);

    const expected = patternOf(other, bytes / 4);
    const wrong = receives ? mover.target.findIndex((word, at) => word !== expected[at]) : -1;
    if (wrong >= 0) throw new Error(`word ${wrong} is ${mover.target[wrong]}, not ${expected[wrong]}`);
    return { bytes: both && target !== 0 ? 2 * bytes : bytes };
  },
});

/** Each tells the other that it is ready, twice, so that they start within a latency of each other. */
function transfer(cpu: Cpu, other: number, mover: Mover): void {
  const signals = cpu.express(2);
  for (let round = 0; round < 2; round++) {
    signals.send(other, 0);
    signals.receiveWord();
  }
  cpu.startMeasuring();
  mover.move();
  cpu.stopMeasuring();
}
