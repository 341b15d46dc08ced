/** Ways to move a block of words between two nodes, after the benchmarks in Boon Seong Ang's thesis. */
import type { Cpu, DmaTransfer } from 'floe-dsm';

export interface Mover {
  source: Int32Array;
  target: Int32Array;
  /** Sends the source, receives the target, or both. */
  move(): void;
}

interface Role {
  sends: boolean;
  receives: boolean;
}

type Method = (cpu: Cpu, other: number, words: number, role: Role) => Mover;

/** How one kind of message carries a piece of the block, and says where it belongs. */
interface Carrier {
  wordsEach: number;
  /** So many fit in the receive queue, which must not overflow into the service processor. */
  window: number;
  send(at: number, piece: Int32Array): void;
  /** `next` is where the piece belongs if the message does not say. */
  receive(next: number): [at: number, piece: ArrayLike<number>];
}

/** The processor moves the block to or from memory itself: 20 cycles for a line of 8 words. */
const CYCLES_PER_WORD = 2.5;
/** This queue is emulated unless it is made resident. */
const EMULATED = 4;

const byDma =
  (method: NonNullable<DmaTransfer['method']>): Method =>
  (cpu, other, words, { sends, receives }) => {
    const bytes = 4 * words;
    const [source, target] = [cpu.pin(sends ? bytes : 0), cpu.pin(receives ? bytes : 0)];
    return {
      source: new Int32Array(source.memory),
      target: new Int32Array(target.memory),
      move() {
        if (sends) source.put(other, { from: 0, to: 0, bytes, remote: target, method });
        if (receives) target.awaitBytes(bytes);
      },
    };
  };

const byMessages =
  (makeCarrier: (cpu: Cpu, other: number, role: Role) => Carrier): Method =>
  (cpu, other, words, role) => {
    const carrier = makeCarrier(cpu, other, role);
    const { wordsEach, window } = carrier;
    const credits = cpu.express(3);
    const source = new Int32Array(role.sends ? words : 0);
    const target = new Int32Array(role.receives ? words : 0);
    const pieces = Math.ceil(words / wordsEach);
    const half = window >> 1;

    function move(): void {
      for (let index = 0, at = 0; index < pieces; index++, at += wordsEach) {
        const memoryCycles = CYCLES_PER_WORD * Math.min(wordsEach, words - at);
        if (role.sends) {
          if (index >= window && index % half === 0) credits.receiveWord();
          cpu.compute(memoryCycles);
          carrier.send(at, source.subarray(at, at + wordsEach));
        }
        if (role.receives) {
          const [place, piece] = carrier.receive(at);
          target.set(piece, place);
          cpu.compute(memoryCycles);
          if ((index + 1) % half === 0 && index + 1 + half < pieces) credits.send(other, 0);
        }
      }
    }
    return { source, target, move };
  };

/** A word has no room for an address, so the pieces rely on their order, and the tag marks them. */
const express = byMessages((cpu, other) => {
  const queue = cpu.express();
  return {
    wordsEach: 1,
    window: 120,
    send: (_at, piece) => queue.send(other, piece[0]!, { tag: 1 }),
    receive: (next) => [next, [queue.receive().word]],
  };
});

const tagOn = byMessages((cpu, other) => {
  const queue = cpu.express();
  return {
    wordsEach: 20,
    window: 40,
    send: (at, piece) => queue.send(other, at, { tagOn: piece }),
    receive() {
      const message = queue.receive();
      return [message.word, message.tagOn!];
    },
  };
});

const basic = (emulated: Partial<Role>) =>
  byMessages((cpu, other, { sends, receives }) => {
    const queue = cpu.basic(EMULATED);
    if (!(sends && emulated.sends) && !(receives && emulated.receives)) queue.makeResident();
    return {
      wordsEach: 21,
      window: 40,
      send: (at, piece) => queue.send(other, [at, ...piece]),
      receive() {
        const { words } = queue.receive();
        return [words[0]!, words.subarray(1)];
      },
    };
  });

export const METHODS: Record<string, Method> = {
  dma: byDma('hardware'),
  'firmware-send': byDma('firmware-send'),
  firmware: byDma('firmware'),
  tagon: tagOn,
  basic: basic({}),
  'emulated-receive': basic({ receives: true }),
  'emulated-send': basic({ sends: true }),
  emulated: basic({ sends: true, receives: true }),
  express,
};
