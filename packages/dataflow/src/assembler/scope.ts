/** What the names in a block stand for. */
import type { Destination, Place } from '../program.ts';
import { refuse } from './line-reader.ts';
import type { Word } from './line-reader.ts';
import type { Operand, Reference, Section } from './listing.ts';

const MOST_SLOT = 65_535;

export class Names<Value> {
  private readonly entries = new Map<string, { name: Word; value: Value }>();

  constructor(
    private readonly what: string,
    private readonly advice: string,
  ) {}

  define(name: Word, value: Value): void {
    const earlier = this.entries.get(name.key)?.name;
    if (earlier)
      refuse(name, `the ${this.what} "${name.text}" is also defined on line ${earlier.at.line}`);
    this.entries.set(name.key, { name, value });
  }

  find(name: Word): Value | undefined {
    return this.entries.get(name.key)?.value;
  }

  get(name: Word): Value {
    return this.find(name) ?? refuse(name, `there is no ${this.what} "${name.text}"${this.advice}`);
  }
}

export interface FileScope {
  blocks: Names<{ index: number; base: number }>;
  literals: Names<number | boolean>;
}

/** A frame has the numbered slots first, then the named ones, then those for joins and links. */
export class BlockScope {
  readonly labels = new Names<number>('label', ' in this block');
  readonly constants = new Names<number>('constant', '; declare it with .constants');
  private readonly slots = new Names<number>('slot', '; declare it with .slots');
  frameSize = 0;

  constructor(
    readonly file: FileScope,
    { steps, slots, constants }: Section,
    base: number,
  ) {
    for (const [offset, { labels, join, parts }] of steps.entries()) {
      for (const label of labels) this.labels.define(label, base + offset);
      if (join) this.reserve(join);
      for (const operand of parts.flatMap(({ operands }) => operands))
        if (operand.kind === 'slot') this.reserve(operand.name);
    }
    for (const name of slots) this.slots.define(name, this.newSlots(1));
    constants.forEach((name, index) => this.constants.define(name, index));
  }

  newSlots(count: number): number {
    this.frameSize += count;
    return this.frameSize - count;
  }

  slot(word: Word): number {
    return word.kind === 'number' ? Number(word.key) : this.slots.get(word);
  }

  destination({ name, port }: Reference): Destination {
    return { ip: this.labels.get(name), port };
  }

  place(operand: Operand): Place {
    switch (operand.kind) {
      case 'place':
        return operand.place;
      case 'slot':
        return { kind: 'frame', index: this.slot(operand.name) };
      case 'constant':
        return { kind: 'constant', index: this.constants.get(operand.name) };
      case 'literal':
        return { kind: 'literal', value: this.file.literals.get(operand.name) };
    }
  }

  private reserve(slot: Word): void {
    if (slot.kind !== 'number') return;
    if (!/^\d+$/.test(slot.key) || Number(slot.key) > MOST_SLOT)
      refuse(slot, `a slot's number must be whole, from 0 to ${MOST_SLOT}`);
    this.frameSize = Math.max(this.frameSize, Number(slot.key) + 1);
  }
}
