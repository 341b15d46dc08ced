/** What a summary says that depends on the kind of processor. */
export interface Parts {
  design: string;
  /** Rows that go before the output, and after the time. */
  memory: string[][];
  work: string[][];
}

export const percent = (fraction: number): string => `${Number((100 * fraction).toPrecision(2))}%`;
export const number = (count: number): string => count.toLocaleString('en-US');
