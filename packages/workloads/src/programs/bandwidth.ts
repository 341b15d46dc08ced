/**
 * Moves a block from node 0's private memory to another node's, by each of the NIU's mechanisms.
 * The run's time is the receiver's, from asking for the block until it has all of it.
 */
import { defineWorkload } from 'floe-dsm';
import { noiseWord } from '../noise.ts';
import { requireChoice, requirePeer, requireWhole } from '../ranges.ts';
import { METHODS } from '../transfer-methods.ts';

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

    // Node 0 speaks first, so that it is already waiting when the request comes.
    const signals = cpu.express(2);
    if (cpu.id === 0) signals.send(target, 0);
    if (cpu.id === target) {
      signals.receiveWord();
      cpu.startMeasuring();
      signals.send(0, 0);
    }
    if (cpu.id === 0) signals.receiveWord();
    if (sends || receives) mover.move();
    if (cpu.id === target) cpu.stopMeasuring();

    const expected = patternOf(other, mover.target.length);
    const wrong = mover.target.findIndex((word, at) => word !== expected[at]);
    if (wrong >= 0)
      throw new Error(`word ${wrong} is ${mover.target[wrong]}, not ${expected[wrong]}`);
    return { bytes: both && target !== 0 ? 2 * bytes : bytes };
  },
});
