/** The general-purpose registers of x86, under all the names that mean their low bits. */
export interface Register {
  /** Its 64-bit name. */
  whole: string;
  bits: number;
}

const WIDTHS = [64, 32, 16, 8];

const families = [
  ...['a', 'b', 'c', 'd'].map((r) => [`r${r}x`, `e${r}x`, `${r}x`, `${r}l`]),
  ...['si', 'di', 'bp', 'sp'].map((r) => [`r${r}`, `e${r}`, r, `${r}l`]),
  ...[8, 9, 10, 11, 12, 13, 14, 15].map((n) => [`r${n}`, `r${n}d`, `r${n}w`, `r${n}b`]),
];

export const registers: ReadonlyMap<string, Register> = new Map(
  families.flatMap((names) =>
    names.map((name, index) => [name, { whole: names[0]!, bits: WIDTHS[index]! }] as const),
  ),
);
