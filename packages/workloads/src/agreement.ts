import type { SharedArray } from 'floe-dsm';

export function copyOf(shared: SharedArray<Float64Array>): Float64Array {
  const values = new Float64Array(shared.length);
  shared.read(0, values);
  return values;
}

/** Throws at the first value that is further than `tolerance` from its reference, or is NaN. */
export function requireAgreement(
  values: ArrayLike<number>,
  reference: ArrayLike<number>,
  tolerance: number,
  nameOf: (index: number) => string,
): void {
  for (let at = 0; at < reference.length; at++) {
    if (!(Math.abs(values[at]! - reference[at]!) <= tolerance))
      throw new Error(`${nameOf(at)} is ${values[at]}, not ${reference[at]}`);
  }
}
