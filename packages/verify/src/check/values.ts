/**
 * What a block holds in the explorer. A protocol only moves data and never looks at it, so one byte
 * that says whether a copy is the latest stands for every possible value.
 *
 * Where an out-of-date copy may be read, it matters which write outdated it. Such a copy holds a
 * _version_ instead of `STALE`: a number from 8 to 31, of which each block has eight.
 */
export const STALE = 255;

export const latestOf = (block: number): number => block + 1;

/** A block's versions. The first is kept for the zeros with which it starts. */
export const versionsOf = (block: number): number[] =>
  Array.from({ length: 8 }, (_, at) => 8 * (block + 1) + at);

/** The bit of a latest value or a version in what `latestIn` returns. */
export const bitOf = (value: number): number => 1 << (value - 1);

/** A number for each way of outdating, under which its result can be remembered. */
export const outdatingOf = (block: number, mark: number): number => (mark === STALE ? block : mark);

/** What a read must return. A block that was never written holds zero. */
export const expectedOf = (block: number, written: number): number =>
  written & (1 << block) ? latestOf(block) : 0;

/**
 * Some plain data as it is after another write to the block: every copy in it that was the latest
 * holds the mark. Zeros do not say whose they are, so the nearest `block` field round them does.
 */
export function outdated<Data>(data: Data, block: number, mark = STALE): Data {
  const replaced = mark === versionsOf(block)[0] ? 0 : latestOf(block);
  return mapCopies(data, (value, owner) =>
    value === replaced && (value !== 0 || owner === block) ? mark : value,
  ) as Data;
}

/** A bit for each block whose latest value is somewhere in this plain data, and for each version. */
export function latestIn(data: unknown): number {
  let bits = 0;
  mapCopies(data, (value) => {
    if (value !== 0 && value !== STALE) bits |= bitOf(value);
    return value;
  });
  return bits;
}

function mapCopies(
  data: unknown,
  change: (value: number, owner: unknown) => number,
  owner?: unknown,
): unknown {
  if (data instanceof Uint8Array) return data.map((value) => change(value, owner));
  if (Array.isArray(data)) return data.map((item) => mapCopies(item, change, owner));
  if (typeof data !== 'object' || data === null) return data;
  const nearest = 'block' in data ? data.block : owner;
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [key, mapCopies(value, change, nearest)]),
  );
}
