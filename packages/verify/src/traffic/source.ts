import { Random } from '@floe/machine';
import type { Destinations } from './patterns.ts';

/**
 * The packets that one node makes, in a Poisson stream. Only the oldest that has not been sent
 * exists, and it may have been made long ago. So the node's queue takes no memory, however it grows.
 */
export class Source {
  madeNs = 0;
  destination = 0;
  private readonly random: Random;

  constructor(
    readonly node: number,
    private readonly meanGapNs: number,
    private readonly destinations: Destinations,
    seed: number,
  ) {
    this.random = new Random(seed, 'source', node);
    this.advance();
  }

  advance(): void {
    this.madeNs -= this.meanGapNs * Math.log(1 - this.random.fraction());
    this.destination = this.destinations(this.node, this.random);
  }
}
