import type { Receiver } from './link.ts';
import { rinfForDigit } from './routing.ts';
import { ParcSwitch, type ParcConfig } from './switch.ts';
import type { Transmitter } from './transmitter.ts';
import type { Clock } from './timing.ts';

/**
 * A one-way network of 4^k nodes, in k stages of PaRC chips. The wiring is ours. Before each stage,
 * a line's number is rotated left by one base-4 digit, and the chip then replaces its lowest digit
 * by one of the destination's, highest first. A pair of nodes has one path, so order holds.
 */
export class Butterfly {
  readonly stages: readonly (readonly ParcSwitch[])[];

  constructor(
    private readonly nodes: number,
    clock: Clock,
    config: Partial<ParcConfig> = {},
  ) {
    const depth = Math.log2(nodes) / 2;
    if (!Number.isInteger(depth) || depth < 1)
      throw new RangeError(`a butterfly joins a power of 4 nodes, not ${nodes}`);
    // Nothing can get ahead of a packet that has left for the last stage, so the one before answers.
    const acknowledging = Math.max(0, depth - 2);
    this.stages = Array.from({ length: depth }, (_, stage) => {
      const role = {
        rinf: rinfForDigit(depth - 1 - stage),
        allowsCircuits: stage <= acknowledging,
        generatesAck: stage === acknowledging,
      };
      return Array.from({ length: nodes / 4 }, () => new ParcSwitch(clock, { ...role, ...config }));
    });
    for (let stage = 1; stage < depth; stage++) {
      for (let line = 0; line < nodes; line++)
        this.output(stage - 1, line).connect(this.input(stage, line));
    }
  }

  /** Where a node sends. */
  entry(node: number): Receiver {
    return this.input(0, node);
  }

  /** What sends to a node. */
  exit(node: number): Transmitter {
    return this.output(this.stages.length - 1, node);
  }

  private input(stage: number, line: number): Receiver {
    const rotated = ((line * 4) % this.nodes) + Math.floor((line * 4) / this.nodes);
    return this.stages[stage]![rotated >> 2]!.inputs[rotated & 3]!;
  }

  private output(stage: number, line: number): Transmitter {
    return this.stages[stage]![line >> 2]!.outputs[line & 3]!;
  }
}
