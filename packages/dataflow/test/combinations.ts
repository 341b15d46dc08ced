import { CHOICES, DEFAULTS, objectionTo } from '../src/options.ts';

/** Every way of giving each name one of its values. */
function product(choices) {
  return Object.entries(choices).reduce(
    (partial, [name, values]) =>
      partial.flatMap((options) => values.map((value) => ({ ...options, [name]: value }))),
    [{}],
  );
}

const isValid = (options) => objectionTo({ ...DEFAULTS, ...options }) === undefined;

/** Every machine that the named choices can build. */
export const COMBINATIONS = product(CHOICES).filter(isValid);

const SIZES = product({
  bound: [1, 2, 4, 7, null],
  chunk: [null, 1, 3],
  tokenCache: [4, 16, 256],
  nodes: [1, 2, 3, 4, 5],
  shuffle: [false, true],
});

/** The settings of run number `index`. Runs take the combinations in turn, at scattered sizes. */
export function settingsOf(index) {
  const combination = COMBINATIONS[index % COMBINATIONS.length];
  for (let at = Math.imul(index + 1, 0x9e3779b1) >>> 8; ; at += 97) {
    const settings = { ...combination, ...SIZES[at % SIZES.length], seed: index };
    if (isValid(settings)) return settings;
  }
}
