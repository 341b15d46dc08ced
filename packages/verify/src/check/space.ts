/** A state of a whole machine, as numbers. */
export type Row = Int32Array;

/** `next` is reused, so copy it to keep it. */
export type Visitor<Move> = (move: Move, next: Row, violation: string | undefined) => void;

/** What the search needs to know of a machine. */
export interface Space<Move> {
  readonly width: number;
  /** The cells that any move has run, as `table state event`. */
  readonly cellsReached: ReadonlySet<string>;
  initial(): Row;
  /** The one row that stands for all that behave like this one. It may be reused. */
  canonical(row: Row): Row;
  forEachSuccessor(row: Row, visit: Visitor<Move>): void;
  /** Whether nothing is pending and no message is in flight. */
  isAtRest(row: Row): boolean;
  /** Whether the move begins new work, without which the machine must be able to come to rest. */
  isOptional(move: Move): boolean;
  describe(move: Move): string;
  /** A line about each thing that is pending. */
  unfinished(row: Row): string[];
}
