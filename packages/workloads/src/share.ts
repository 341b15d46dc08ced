/** The contiguous part of `total` items that falls to one of `count` processors. */
export function shareOf(total: number, id: number, count: number): { first: number; end: number } {
  return { first: Math.floor((total * id) / count), end: Math.floor((total * (id + 1)) / count) };
}

/** The number of rows in the squarest grid of `count` processors. */
export function squarestFactor(count: number): number {
  let factor = Math.floor(Math.sqrt(count));
  while (count % factor !== 0) factor--;
  return factor;
}
