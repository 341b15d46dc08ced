/** Arctic's routing rules, of which each input has its own set. */

/** A selector names one bit of the 32-bit word `1 | 0 | up-route (14) | down-route (16)`. */
export const ONE = 31;
export const ZERO = 30;
export const uprouteBit = (bit: number): number => 16 + bit;
export const downrouteBit = (bit: number): number => bit;

/** The selectors of the output port's high and low bit. */
type Selectors = readonly [high: number, low: number];

interface Rule {
  mask: number;
  reference: number;
  select: Selectors;
}

export interface InputRules {
  first: Rule;
  second: Rule;
  otherwise: Selectors;
  /** Where a packet goes when its own output is disabled, or would take it back up the tree. */
  missPort: number;
}

export function selectOutput(rules: InputRules, uproute: number, downroute: number): number {
  const { first, second } = rules;
  let select = rules.otherwise;
  if ((downroute & first.mask) === first.reference) select = first.select;
  else if ((downroute & second.mask) === second.reference) select = second.select;
  const address = (1 << ONE) | (uproute << 16) | downroute;
  return 2 * ((address >>> select[0]) & 1) + ((address >>> select[1]) & 1);
}
