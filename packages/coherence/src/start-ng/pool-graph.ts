/** The static dependence graph of Ang, Chiou and Arvind: with no cycle, buffers cannot deadlock. */

/** The pool that each use of a buffer draws on. */
export type Pools = Readonly<Record<Use, string>>;

type Use = keyof typeof separatePools;

export const separatePools = {
  readCapture: 'read capture',
  readAtHome: 'home read',
  invalidation: 'invalidation',
  writeBackCapture: 'write-back capture',
  writeBackAtHome: 'home write-back',
  reply: 'reply',
};

export const sharedPools: Pools = {
  ...separatePools,
  readCapture: 'capture',
  writeBackCapture: 'capture',
  readAtHome: 'home',
  writeBackAtHome: 'home',
};

/** A buffer of the first kind is held until one of the second has been had. */
const WAITS: readonly (readonly [Use, Use])[] = [
  ['readCapture', 'readAtHome'],
  ['readAtHome', 'invalidation'],
  ['readAtHome', 'reply'],
  ['invalidation', 'writeBackCapture'],
  ['writeBackCapture', 'writeBackAtHome'],
];

/** The pools of a cycle, with the first again at the end. */
export function cycleIn(pools: Pools, path = [pools.readCapture]): string[] | undefined {
  for (const [held, wanted] of WAITS) {
    if (pools[held] !== path.at(-1)) continue;
    const next = pools[wanted];
    const cycle = path.includes(next)
      ? [...path.slice(path.indexOf(next)), next]
      : cycleIn(pools, [...path, next]);
    if (cycle) return cycle;
  }
  return undefined;
}
