import { setOf, type Geometry } from '../geometry.ts';
import type { Design } from './design.ts';

/** Where a bus is in the tree. The memories are on level 1. */
export interface Place {
  level: number;
  /** The lowest-numbered node beneath it. */
  first: number;
  /** Which of the buses that stand side by side there. */
  slice: number;
}

/** The logical tree of buses, and which node runs each. */
export class Tree {
  readonly levels: number = 1;

  constructor(
    private readonly geometry: Geometry,
    private readonly design: Pick<Design, 'fanout' | 'split'>,
  ) {
    while (this.span(this.levels) < geometry.nodes) this.levels++;
  }

  /** The bus that carries a block above a node. A set is never split, so one bus knows its room. */
  busOver(node: number, level: number, block: number): Place {
    const slice = setOf(block, this.geometry) % this.design.split;
    return { level, first: node - (node % this.span(level)), slice };
  }

  /** A bus runs on a node beneath it. In a full tree that is not split, no node runs two. */
  hostOf({ level, first, slice }: Place): number {
    return first + ((this.span(level - 1) - 1 + slice) % this.nodesFrom(first, level));
  }

  busesRunBy(node: number): Place[] {
    const places: Place[] = [];
    for (let level = 1; level <= this.levels; level++) {
      for (let slice = 0; slice < this.design.split; slice++)
        places.push({ ...this.busOver(node, level, 0), slice });
    }
    return places.filter((place) => this.hostOf(place) === node);
  }

  /** The subsystems on a bus, each as its first node and how many it has. */
  subsystemsOn({ level, first }: Place): { first: number; nodes: number }[] {
    const span = this.span(level - 1);
    return Array.from({ length: Math.ceil(this.nodesFrom(first, level) / span) }, (_, index) => ({
      first: first + index * span,
      nodes: this.nodesFrom(first + index * span, level - 1),
    }));
  }

  /** Which subsystem on a bus contains a node. */
  subsystemWith(node: number, { level, first }: Place): number {
    return Math.floor((node - first) / this.span(level - 1));
  }

  private span(level: number): number {
    return this.design.fanout ** level;
  }

  private nodesFrom(first: number, level: number): number {
    return Math.min(this.span(level), this.geometry.nodes - first);
  }
}
