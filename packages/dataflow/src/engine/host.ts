import { NOTHING } from '../memory/heap-module.ts';
import { Token, type Send } from '../token.ts';
import { Continuation, Fault, Mistake, Pointer, unfit, type Value } from '../values.ts';
import { HOST } from './contexts.ts';
import { CallOutput } from './linkage.ts';

const MOST_ELEMENTS_READ = 2 ** 20;
const DEEPEST = 64;

export type Output = number | boolean | null | Output[];

/** Stands for the caller of `main`. Once that is done, it reads any arrays in its value from the heap. */
export class Host {
  private value: Value | undefined;
  private released = false;
  private readonly result: Output[] = [null];
  /** The peeks that are on their way, by the number in their tag. */
  private readonly open = new Map<number, { into: Output[]; index: number; depth: number }>();
  private peeks = 0;

  constructor(private readonly send: Send) {}

  static readonly tag = new Continuation(HOST, 0, 0, 0);

  get hasValue(): boolean {
    return this.value !== undefined;
  }

  get done(): boolean {
    return this.hasValue && this.released && this.open.size === 0;
  }

  get output(): Output {
    return this.result[0]!;
  }

  hear({ port, iteration, value }: Token): void {
    if (port === CallOutput.Result || port === CallOutput.Done) {
      if (port === CallOutput.Result) this.value = value;
      else this.released = true;
      if (this.value !== undefined && this.released) this.read(this.value, this.result, 0, 0);
      return;
    }
    const { into, index, depth } = this.open.get(iteration)!;
    this.open.delete(iteration);
    if (port !== NOTHING) this.read(value, into, index, depth);
  }

  private read(value: Value, into: Output[], index: number, depth: number): void {
    if (value instanceof Mistake || value instanceof Continuation)
      throw unfit(0, value, "the program's value", 'a number, a boolean or an array');
    if (!(value instanceof Pointer)) return void (into[index] = value);
    const { array, length, site } = value;
    if (depth === DEEPEST || this.peeks + length > MOST_ELEMENTS_READ) {
      const limits = `${MOST_ELEMENTS_READ} elements, or arrays ${DEEPEST} deep`;
      throw new Fault(site, `the program's value has more than ${limits}`);
    }
    const elements = (into[index] = new Array<Output>(length).fill(null));
    for (let word = 0; word < length; word++) {
      const peek = new Token('Peek', HOST, this.peeks++, site, 0, true);
      peek.pointer = new Pointer(array, length, site, word);
      this.open.set(peek.iteration, { into: elements, index: word, depth: depth + 1 });
      this.send(peek);
    }
  }
}
