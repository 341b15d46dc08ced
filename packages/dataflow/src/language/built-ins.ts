/** The functions that need no definition, with how many arguments each takes. */
export const BUILT_INS = {
  array: 1,
  length: 1,
  append: 3,
  free: 1,
  cell: 1,
  take: 1,
  put: 2,
  abs: 1,
  floor: 1,
  ceil: 1,
  round: 1,
  sqrt: 1,
  exp: 1,
  log: 1,
  sin: 1,
  cos: 1,
  min: 2,
  max: 2,
  pow: 2,
} as const;

export type BuiltIn = keyof typeof BUILT_INS;

/** In any letter case. A program's own definition of the same spelling comes first. */
export function builtInNamed(name: string): BuiltIn | undefined {
  const lower = name.toLowerCase();
  return Object.hasOwn(BUILT_INS, lower) ? (lower as BuiltIn) : undefined;
}
