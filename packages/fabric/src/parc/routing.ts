/**
 * PaRC's routing. One byte for the whole chip, RINF, holds two selectors: its high nibble names the
 * header bit that gives the output port's high bit, and its low nibble that for the low bit.
 */

/** In either nibble: take that bit of the input port's own number. */
const INPUT_PORT = 0xf;
/** In the low nibble only: take the shorter queue of the pair, which gives up ordering. */
const ADAPTIVE = 0xe;

export function selectOutput(
  rinf: number,
  header: number,
  input: number,
  outputs: readonly { backlog: number }[],
): number {
  const high = rinf >> 4;
  const low = rinf & 0xf;
  const even = high === INPUT_PORT ? input & 2 : 2 * ((header >> high) & 1);
  if (low === ADAPTIVE)
    return outputs[even]!.backlog < outputs[even + 1]!.backlog ? even : even + 1;
  return even + (low === INPUT_PORT ? input & 1 : (header >> low) & 1);
}

/** The RINF that routes by one base-4 digit of the route, counted from the lowest. */
export const rinfForDigit = (digit: number): number => ((2 * digit + 1) << 4) | (2 * digit);
