/** The instruction set. */

interface Shape {
  /** The fewest and the most. */
  operands: readonly [number, number];
  /** What leaves by each list of destinations. */
  outputs: readonly string[];
}

const shape = (operands: number | [number, number], ...outputs: string[]): Shape => ({
  operands: typeof operands === 'number' ? [operands, operands] : operands,
  outputs,
});
const monadic = shape(1, 'value');
const dyadic = shape(2, 'value');

/** These give one value from their operands, and do nothing else. */
export const PURE = {
  identity: monadic,
  /** Its left operand, once the right has come. */
  gate: dyadic,
  /** A gate in a tree that detects completion. */
  signal: dyadic,
  add: dyadic,
  subtract: dyadic,
  multiply: dyadic,
  divide: dyadic,
  remainder: dyadic,
  min: dyadic,
  max: dyadic,
  pow: dyadic,
  equal: dyadic,
  unequal: dyadic,
  less: dyadic,
  'at-most': dyadic,
  greater: dyadic,
  'at-least': dyadic,
  not: monadic,
  negate: monadic,
  abs: monadic,
  floor: monadic,
  ceil: monadic,
  round: monadic,
  sqrt: monadic,
  exp: monadic,
  log: monadic,
  sin: monadic,
  cos: monadic,
  length: monadic,
  /** A pointer so many words further on. Outside its array, that is a fault. */
  index: dyadic,
};

const CONTROL = {
  /** Steers its left operand by its right. */
  switch: shape(2, 'true', 'false'),
  /** Steers V by the instruction's `test` of its operands. */
  branch: shape(2, 'true', 'false'),
  /** D, and its inverse. */
  'next-iteration': shape(1, 'value', 'signal'),
  'first-iteration': monadic,
  /** Passes a loop's predicate on. A true one waits until the iteration `bound` earlier has retired. */
  admit: monadic,
  retire: shape(1),
};

/** For the first two, `argument` is a block. */
const LINKAGE = {
  /** Makes a context, and starts its entry 0. A right operand is the bound of a loop. */
  call: shape([1, 2], 'context', 'result', 'done'),
  /** Makes a context and starts nothing. */
  frame: shape(1, 'context'),
  /** Sends its right operand to the continuation on its left, `argument` instructions further on. */
  start: shape(2, 'signal'),
  /** A continuation in this context, at instruction `argument`. */
  continuation: shape(1, 'value'),
  /** Its operand, a continuation, moved to instruction `argument`. */
  aim: monadic,
  /** Fills place `argument` of the constant area. Whatever needs it sooner waits. */
  'set-constant': shape(1),
  return: shape(1, 'signal'),
  /** Waits for the context's constants and iterations, frees it, and tells the caller. */
  release: shape(1),
};

/** Requests to the heap. A reader's right operand is an index to add to its pointer. */
const HEAP = {
  allocate: monadic,
  free: shape(1, 'signal'),
  fetch: shape([1, 2], 'value'),
  store: shape(2, 'signal'),
  clear: shape(1, 'signal'),
  'i-fetch': shape([1, 2], 'value'),
  'i-store': shape(2, 'signal'),
  'l-store': shape(2, 'signal'),
  take: shape([1, 2], 'value'),
  put: shape(2, 'signal'),
  /** These two work only on the word's own node, and so give their value at once. */
  'pl-take': monadic,
  'pl-put': dyadic,
};

export const OPERATIONS = { ...PURE, ...CONTROL, ...LINKAGE, ...HEAP };

export type PureOperation = keyof typeof PURE;
export type Operation = keyof typeof OPERATIONS;

export const isPure = (operation: Operation): operation is PureOperation => operation in PURE;
