/** Who sends to whom. A packet that a node addresses to itself still goes through the network. */
import type { Random } from '@floe/machine';

export type Destinations = (source: number, random: Random) => number;

interface Pattern {
  /** The node counts that it can take, if not all. */
  needs?: { description: string; isMetBy(nodes: number): boolean };
  destinations(setup: { nodes: number; hotShare: number | null }): Destinations;
}

const table = {
  uniform: {
    destinations:
      ({ nodes }) =>
      (_source, random) =>
        random.below(nodes),
  },

  transpose: {
    needs: { description: 'a square', isMetBy: (nodes) => Number.isInteger(Math.sqrt(nodes)) },
    destinations({ nodes }) {
      const side = Math.sqrt(nodes);
      return (source) => (source % side) * side + Math.floor(source / side);
    },
  },

  'bit-reversal': {
    needs: { description: 'a power of 2', isMetBy: (nodes) => (nodes & (nodes - 1)) === 0 },
    destinations:
      ({ nodes }) =>
      (source) => {
        let reversed = 0;
        for (let bit = 1; bit < nodes; bit *= 2) reversed = 2 * reversed + (source & bit ? 1 : 0);
        return reversed;
      },
  },

  'hot-spot': {
    destinations:
      ({ nodes, hotShare }) =>
      (_source, random) =>
        random.fraction() < (hotShare ?? 0) ? 0 : random.below(nodes),
  },
} satisfies Record<string, Pattern>;

export type PatternName = keyof typeof table;
export const patterns: Record<PatternName, Pattern> = table;
export const patternNames = Object.keys(table) as PatternName[];
