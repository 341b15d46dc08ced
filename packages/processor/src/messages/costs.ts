/** What software spends on messages, in nanoseconds. */
export interface MessageCosts {
  express: SendCosts;
  basic: SendCosts;
  tagOn: SendCosts;
  /** An uncached load from the NIU, or a line of a message. */
  loadNs: number;
  wordNs: number;
  basicReceiveNs: number;
  tagOnReceiveNs: number;
  tagOnReceivePathNs: number;
  pollNs: number;
  pollIntervalNs: number;
  interruptNs: number;
  fastInterruptNs: number;
}

/** For the smallest message. The processor is busy for less time than the message is on its way. */
interface SendCosts {
  busyNs: number;
  pathNs: number;
  /** Pushing each further line out of the cache. */
  lineNs: number;
}

/** Beyond the smallest message's: a Basic one has an 8-byte header, and TagOn data has two sizes. */
const furtherLines = {
  basic: (words: number) => Math.ceil((8 + 4 * words) / 32) - 1,
  tagOn: (words: number) => (words > 12 ? 1 : 0),
};

/** What it takes to write or read more than the smallest message's one word. */
export const sizeCostNs = (
  costs: MessageCosts,
  kind: keyof typeof furtherLines,
  words: number,
  lineNs: number,
): number => furtherLines[kind](words) * lineNs + Math.max(0, words - 1) * costs.wordNs;
