/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** A mistake in a program's text. Whoever read the file adds its name. */
export class SourceError extends Error {
  constructor(
    readonly at: Position,
    message: string,
  ) {
    super(message);
  }
}
