/** An assembly file as it was written, with its names not yet looked up. */
import type { Block, Place, Port } from '../program.ts';
import type { Position } from '../source-error.ts';
import type { Word } from './line-reader.ts';

/** `label`, `label.l` or `label.r`. In place of an argument, it can name a block or a constant. */
export interface Reference {
  kind: 'reference';
  at: Position;
  name: Word;
  port: Port;
}

export type Operand = { at: Position } & (
  | { kind: 'place'; place: Place }
  /** `[fp+x]`, `[cp+x]` and `[x]`. */
  | { kind: 'slot' | 'constant' | 'literal'; name: Word }
);

/** What stands between the bars of a compound. */
export interface Part {
  mnemonic: Word;
  operands: Operand[];
  references: Reference[];
  arrows: { at: Position; output?: Word; targets: Reference[] }[];
}

export interface Step {
  at: Position;
  labels: Word[];
  join?: Word;
  parts: Part[];
  keep: boolean;
}

export interface Section {
  kind: Block['kind'];
  name: Word;
  parameters: Word[];
  slots: Word[];
  constants: Word[];
  steps: Step[];
}

export interface Listing {
  sections: Section[];
  literals: { name: Word; value: number | boolean }[];
}
