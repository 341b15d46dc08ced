/**
 * What a block holds in the explorer. A protocol only moves data and never looks at it, so one byte
 * that says whether a copy is the latest stands for every possible value.
 */
const STALE = 255;

export const latestOf = (block: number): number => block + 1;

/** What a read must return. A block that was never written holds zero. */
export const expectedOf = (block: number, written: number): number =>
  written & (1 << block) ? latestOf(block) : 0;

/** Some plain data as it is after another write to the block: every copy in it is out of date. */
export function outdated<Data>(data: Data, block: number): Data {
  return mapCopies(data, (value) => (value === latestOf(block) ? STALE : value)) as Data;
}

/** A bit for each block whose latest value is somewhere in this plain data. */
export function latestIn(data: unknown): number {
  let blocks = 0;
  mapCopies(data, (value) => {
    if (value !== 0 && value !== STALE) blocks |= 1 << (value - 1);
    return value;
  });
  return blocks;
}

function mapCopies(data: unknown, change: (value: number) => number): unknown {
  if (data instanceof Uint8Array) return data.map(change);
  if (Array.isArray(data)) return data.map((item) => mapCopies(item, change));
  if (typeof data !== 'object' || data === null) return data;
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [key, mapCopies(value, change)]),
  );
}
