/** Checks of what a program passes, made where the error can point at its line. */

import { inspect } from 'node:util';

export function fields(what: string, value: unknown, example: string): void {
  if (typeof value !== 'object' || value === null)
    throw new TypeError(`${what} must be given an object such as ${example}`);
}

export function list(what: string, value: unknown): void {
  if (!Array.isArray(value)) throw new TypeError(`${what} must be given an array`);
}

export function whole(what: string, value: unknown, least: number, most: number): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most)
    return value as number;
  throw new RangeError(
    `${what} must be a whole number from ${least} to ${most}, not ${inspect(value, { depth: 0 })}`,
  );
}

/** A word may be given signed or unsigned, and arrives signed. */
export const word = (value: unknown): number => whole('a word', value, -(2 ** 31), 2 ** 32 - 1) | 0;

export function words(
  what: string,
  given: ArrayLike<number>,
  least: number,
  most: number,
): Int32Array {
  const length: unknown = (given as Partial<ArrayLike<number>> | undefined)?.length;
  if (typeof length !== 'number') throw new TypeError(`${what} must be an array of words`);
  if (length < least || length > most)
    throw new RangeError(`${what} holds ${least} to ${most} words, not ${length}`);
  return Int32Array.from(given, word);
}
