/** Adds up the nodes' misses under the program's own names, and says how each is shared. */
import { indexAt, type Extent } from './extents.ts';
import type { Place } from './miss-tally.ts';

const MOST_SUSPECTS = 8;

export interface Causes {
  cold: number;
  capacity: number;
  trueSharing: number;
  falseSharing: number;
}

export type Pattern =
  | 'private'
  | 'read-shared'
  | 'producer-consumer'
  | 'migratory'
  | 'false-sharing'
  | 'synchronisation';

export interface DataProfile {
  name: string;
  bytes: number;
  misses: Causes;
  pattern: Pattern;
  /** How many nodes missed on it, and how many of those to write. */
  nodes: number;
  writers: number;
  /** Where some nodes met false sharing most often, as an element's index or, in C, a byte's. */
  suspects: { node: string; index: number }[];
}

export interface Sighting extends Place {
  node: string;
}

const UNNAMED: Extent = {
  name: '(stacks and other memory)',
  address: 0,
  bytes: 0,
  elementBytes: 1,
};

/** Extents are in the order of their addresses, and several may have one name. Most misses first. */
export function profileData(
  sightings: readonly Sighting[],
  extents: readonly Extent[],
  blockBytes: number,
): DataProfile[] {
  const extentAt = (address: number) => extents[indexAt(extents, address)] ?? UNNAMED;
  const bytesOf = new Map<string, number>();
  for (const { name, bytes } of extents) bytesOf.set(name, (bytesOf.get(name) ?? 0) + bytes);
  const byName = new Map<string, Sighting[]>();
  for (const sighting of sightings) {
    const { name } = extentAt(sighting.address);
    (byName.get(name) ?? byName.set(name, []).get(name)!).push(sighting);
  }

  const profiles = [...byName].map(([name, seen]): DataProfile => {
    const bytes = bytesOf.get(name) ?? 0;
    const isLock = extentAt(seen[0]!.address).elementBytes === 0;
    const guilty = isLock ? [] : falselySharing(seen);
    const misses = causesOf(seen, guilty);
    const count = (some: Sighting[]) => new Set(some.map(({ node }) => node)).size;
    return {
      name,
      bytes,
      misses,
      pattern: isLock ? 'synchronisation' : patternOf(seen, misses, Math.ceil(bytes / blockBytes)),
      nodes: count(seen),
      writers: count(seen.filter(({ writes }) => writes > 0)),
      suspects: guilty
        .filter(({ lead, suspect }) => lead > 0 && extentAt(suspect).name === name)
        .sort((a, b) => b.falseSharing - a.falseSharing)
        .slice(0, MOST_SUSPECTS)
        .map(({ node, suspect }) => {
          const { address, elementBytes } = extentAt(suspect);
          return { node, index: Math.floor((suspect - address) / elementBytes) };
        }),
    };
  });
  return profiles.sort((a, b) => totalOf(b.misses) - totalOf(a.misses));
}

const totalOf = ({ cold, capacity, trueSharing, falseSharing }: Causes) =>
  cold + capacity + trueSharing + falseSharing;

const sum = (seen: readonly Sighting[], key: Exclude<keyof Sighting, 'node'>) =>
  seen.reduce((total, sighting) => total + sighting[key], 0);

/**
 * A word that is set and cleared again, as a mutex is, looks unchanged to whoever gets it next. But
 * then several nodes that write it will have missed on that same word.
 */
function falselySharing(seen: readonly Sighting[]): Sighting[] {
  const writersAt = new Map<number, number>();
  for (const { lead, suspect, takeovers } of seen)
    if (lead > 0 && takeovers > 0) writersAt.set(suspect, (writersAt.get(suspect) ?? 0) + 1);
  return seen.filter(({ lead, suspect }) => lead === 0 || (writersAt.get(suspect) ?? 0) < 2);
}

/** The writers' rewrites are true or false sharing in the same proportion as the other misses. */
function causesOf(seen: readonly Sighting[], guilty: readonly Sighting[]): Causes {
  const judged = sum(seen, 'trueSharing') + sum(seen, 'falseSharing');
  const sharing = judged + sum(seen, 'rewrite');
  const falseSharing = judged && Math.round((sharing * sum(guilty, 'falseSharing')) / judged);
  return {
    cold: sum(seen, 'cold'),
    capacity: sum(seen, 'capacity'),
    trueSharing: sharing - falseSharing,
    falseSharing,
  };
}

function patternOf(seen: readonly Sighting[], misses: Causes, blocks: number): Pattern {
  if (misses.falseSharing > misses.trueSharing) return 'false-sharing';
  if (misses.trueSharing > 0) {
    // Where data migrates, whoever reads it goes on to write it.
    const judged = sum(seen, 'trueSharing') + sum(seen, 'falseSharing');
    return 3 * sum(seen, 'takeovers') > judged ? 'migratory' : 'producer-consumer';
  }
  // A node that reads a block and then writes it has two cold misses.
  const firstUses = Math.max(
    misses.cold - sum(seen, 'writes'),
    Math.min(misses.cold, sum(seen, 'writes')),
  );
  return seen.every(({ node }) => node === seen[0]!.node) || firstUses <= blocks
    ? 'private'
    : 'read-shared';
}
