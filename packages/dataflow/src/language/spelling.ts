/** The end of a message about an unknown name: a known one that is spelt nearly alike, or ''. */
export function didYouMean(name: string, known: readonly string[]): string {
  const lower = name.toLowerCase();
  const meant =
    known.find((other) => other.toLowerCase() === lower) ??
    // Any two very short names are a slip apart.
    known.find((other) => name.length + other.length > 4 && oneSlip(lower, other.toLowerCase()));
  return meant === undefined ? '' : `; did you mean "${meant}"?`;
}

/** Whether a letter was added, left out, replaced, or swapped with its neighbour. */
function oneSlip(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const restAlike = (skipA: number, skipB: number): boolean =>
    a.slice(same + skipA) === b.slice(same + skipB);
  const swapped = a[same] === b[same + 1] && a[same + 1] === b[same] && restAlike(2, 2);
  return swapped || restAlike(1, 1) || restAlike(1, 0) || restAlike(0, 1);
}
