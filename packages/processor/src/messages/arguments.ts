/** Checks of what a program passes, made where the error can point at its line. */

export function whole(what: string, value: unknown, least: number, most: number): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most)
    return value as number;
  throw new RangeError(
    `${what} must be a whole number from ${least} to ${most}, not ${String(value)}`,
  );
}

/** A word may be given signed or unsigned, and arrives signed. */
export const word = (value: unknown): number => whole('a word', value, -(2 ** 31), 2 ** 32 - 1) | 0;

export function words(
  what: string,
  list: ArrayLike<number>,
  least: number,
  most: number,
): Int32Array {
  const length: unknown = (list as Partial<ArrayLike<number>> | undefined)?.length;
  if (typeof length !== 'number') throw new TypeError(`${what} must be an array of words`);
  if (length < least || length > most)
    throw new RangeError(`${what} holds ${least} to ${most} words, not ${length}`);
  return Int32Array.from(list, word);
}
