/** What a token can carry. */

export const WORD_BYTES = 8;
export const MOST_ELEMENTS = 2 ** 24;

/** A word of the heap. An array is a pointer to its first. */
export class Pointer {
  constructor(
    /** A number that no other array has had. */
    readonly array: number,
    readonly length: number,
    /** The instruction that made the array. */
    readonly site: number,
    readonly index: number,
  ) {}
}

/** A tag as a value: where a token can be sent. */
export class Continuation {
  constructor(
    readonly context: number,
    readonly iteration: number,
    readonly ip: number,
    readonly port: number,
  ) {}
}

export const MISTAKES = [
  'an operand of the wrong type',
  'a division by zero',
  'a result that is not a finite number',
] as const;

/** An error value. It flows through operators, and harms only a run that needs its value. */
export class Mistake {
  constructor(
    readonly reason: (typeof MISTAKES)[number],
    readonly ip: number,
  ) {}
}

export type Value = number | boolean | Pointer | Continuation | Mistake;

/** Ends the run. `ip` is the instruction to blame. */
export class Fault extends Error {
  constructor(
    readonly ip: number,
    message: string,
    readonly kind: 'program' | 'out-of-memory' = 'program',
  ) {
    super(message);
  }
}

/** For a value that is not what an instruction must have. An error value is blamed where it arose. */
export function unfit(ip: number, value: Value, role: string, wanted: string): Fault {
  if (value instanceof Mistake)
    return new Fault(value.ip, `${value.reason} here was then used as ${role}`);
  const found =
    value instanceof Pointer ? 'an array' : value instanceof Continuation ? 'a tag' : String(value);
  return new Fault(ip, `${role} must be ${wanted}, not ${found}`);
}
