/**
 * Cuts runs of items out of the lists, long runs first, for as long as `stillFails` agrees. Timing
 * shifts with every cut, so the result is small but not always the smallest.
 */
export function shrink<Item>(
  lists: readonly Item[][],
  stillFails: (lists: Item[][]) => boolean,
): Item[][] {
  let smallest = [...lists];
  const cutRuns = (length: number) => {
    const before = smallest;
    for (const index of lists.keys()) {
      for (let start = smallest[index]!.length - 1; start >= 0; start -= length) {
        const first = Math.max(0, start - length + 1);
        const candidate = smallest.with(
          index,
          smallest[index]!.toSpliced(first, start - first + 1),
        );
        if (stillFails(candidate)) smallest = candidate;
      }
    }
    return smallest !== before;
  };
  for (
    let length = Math.max(1, ...lists.map((list) => list.length));
    ;
    length = Math.ceil(length / 2)
  ) {
    while (cutRuns(length));
    if (length === 1) return smallest;
  }
}
