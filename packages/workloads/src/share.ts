/** The contiguous part of `total` items that falls to one of `count` processors. */
export function shareOf(total: number, id: number, count: number): { first: number; end: number } {
  return { first: Math.floor((total * id) / count), end: Math.floor((total * (id + 1)) / count) };
}
