import type { Position } from '../source-error.ts';
import type { Graph, Node, Operand, Wire } from './graph.ts';
import { Region } from './region.ts';
import { armsOf, call, conclude, hoistingInto, type Argument } from './schemas.ts';

/**
 * A loop is a code block of three regions. The header evaluates the predicate; the body sends each
 * variable on to the next iteration; the exit evaluates `finally`.
 *
 * A true predicate is admitted only with a credit, and an iteration's completion signal retires it
 * and frees one. A static machine has one frame, so there the signal itself lets the variables go.
 */
export class LoopSchema {
  readonly header: Region;
  body!: Region;
  exit!: Region;
  private readonly args: Argument[] = [];
  private readonly nexts = new Map<Wire, Operand>();
  private pulse: Wire | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly caller: Region,
    private readonly isStatic: boolean,
    private readonly at: Position,
  ) {
    // A header that needs a trigger needs one in each iteration.
    const trigger = () => (this.pulse = this.enter(graph.entries[0]!));
    this.header = new Region(graph, trigger, hoistingInto(graph, caller, this.args));
  }

  variable(initial: Operand): Wire {
    this.args.push({ entry: this.graph.entries.length, value: initial });
    return this.enter(this.graph.addEntry());
  }

  continueWhile(condition: Operand): void {
    const { header, at } = this;
    const tested = header.token(condition, at);
    const predicate = this.isStatic ? tested : header.value('admit', [tested], at);
    predicate.precursor = tested.precursor;
    [this.body, this.exit] = armsOf(header, predicate, at);
  }

  setNext(variable: Wire, value: Operand): void {
    this.nexts.set(variable, value);
  }

  /** Returns the loop's value in the caller. */
  close(result: Operand, bound: Operand | undefined): Wire {
    const { header, body, exit, at } = this;
    if (this.pulse) this.setNext(this.pulse, body.trigger);
    const nexts = [...this.nexts].map(
      ([variable, next]) => [variable, body.token(next, at)] as const,
    );
    const value = exit.token(result, at);
    const leftInHeader = header.signal(at);
    if (leftInHeader) body.import(leftInHeader);

    const complete = this.isStatic ? body.signal(at) : undefined;
    for (const [variable, next] of nexts) {
      const held = complete ? body.value('gate', [next, complete], at) : next;
      const step = body.node('next-iteration', [held], at);
      step.outputs[0] = variable;
      if (!complete) body.outputOf(step, 1);
    }
    if (!complete) body.node('retire', [body.signal(at)!], at);
    conclude(exit, value, at);
    return call(this.caller, this.graph, this.args, at, bound);
  }

  private enter(entry: Node): Wire {
    return this.header.outputOf(entry);
  }
}
