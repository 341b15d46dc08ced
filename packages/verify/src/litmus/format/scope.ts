import { formatCount, quoted } from '@floe/machine';
import { LIMITS, type Variable } from '../litmus-test.ts';
import type { Fragment } from './fragment.ts';
import { registers } from './registers.ts';

const IDENTIFIER = /^[a-z_]\w*$/;
const WORD_BITS = 32;

/** The variables and values of one test, collected as its parts are read. Names are in lower case. */
export class Scope {
  readonly variables: Variable[] = [];
  private readonly indices = new Map<string, number>();
  private readonly observed = new Set<number>();
  private readonly values: { value: number; where: Fragment }[] = [];
  private readonly widths = new Set<number>();

  constructor(private readonly threads: number) {}

  register(thread: number, name: string, where: Fragment): number {
    const register = registers.get(name) ?? where.refuse(`unsupported register ${quoted(name)}`);
    if (thread >= this.threads) {
      where.refuse(`there is no P${thread}: the test has ${formatCount(this.threads, 'thread')}`);
    }
    return this.indexOf(`${thread}:${register.whole}`, thread);
  }

  location(name: string, where: Fragment): number {
    if (!IDENTIFIER.test(name)) where.refuse(`${quoted(name)} is not a register or a location`);
    const index = this.indexOf(name, null);
    if (this.variables.filter(({ thread }) => thread === null).length > LIMITS.locations) {
      where.refuse(`the test has more than the limit of ${LIMITS.locations} locations`);
    }
    return index;
  }

  /** Reads `x`, `[x]`, `0:rax` or `P0:%rax`. */
  variable(where: Fragment): number {
    const { thread, name } = partsOf(where);
    return thread === null ? this.location(name, where) : this.register(thread, name, where);
  }

  /** Makes a variable part of the final state, where a register has the name first given it here. */
  observe(where: Fragment): number {
    const index = this.variable(where);
    const { thread, name } = partsOf(where);
    if (thread !== null && !this.observed.has(index)) {
      this.variables[index]!.name = `${thread}:${name}`;
    }
    this.observed.add(index);
    return index;
  }

  /** Registers by thread and name, and then locations by name. */
  observedInOrder(): number[] {
    const rank = ({ thread, name }: Variable) =>
      `${String(thread ?? this.threads).padStart(3, '0')} ${name}`;
    const { variables } = this;
    return [...this.observed].sort((a, b) => (rank(variables[a]!) < rank(variables[b]!) ? -1 : 1));
  }

  value(text: string, where: Fragment): number {
    const [, sign, digits] = /^([-+]?)(0x[\da-f]+|\d+)$/.exec(text) ?? [];
    if (digits === undefined) {
      where.refuse(`${quoted(text)} is not a whole number, and no other value is supported`);
    }
    const value = sign === '-' ? 0 - Number(digits) : Number(digits);
    this.values.push({ value, where });
    return value;
  }

  useWidth(bits: number): void {
    this.widths.add(bits);
  }

  /**
   * Every variable runs as one 32-bit word. That is exact as long as no instruction would cut a
   * value short or, where widths are mixed, fail to extend its sign.
   */
  checkValues(): void {
    const bits = Math.min(WORD_BITS, ...this.widths);
    const mixed = this.widths.size > 1;
    const most = 2 ** (bits - 1) - 1;
    const least = mixed ? 0 : -most - 1;
    const why = mixed ? ' in a test that mixes operand sizes' : '';
    this.values
      .find(({ value }) => value < least || value > most)
      ?.where.refuse(`a value is outside the limit of ${least} to ${most}${why}`);
  }

  private indexOf(name: string, thread: number | null): number {
    if (!this.indices.has(name)) {
      this.indices.set(name, this.variables.push({ name, thread, initial: 0 }) - 1);
    }
    return this.indices.get(name)!;
  }
}

function partsOf({ plain }: Fragment): { thread: number | null; name: string } {
  const [, thread, register] = /^p?(\d+) ?: ?%?(\w+)$/.exec(plain) ?? [];
  if (register !== undefined) return { thread: Number(thread), name: register };
  return { thread: null, name: /^\[ ?(\w+) ?\]$/.exec(plain)?.[1] ?? plain };
}
