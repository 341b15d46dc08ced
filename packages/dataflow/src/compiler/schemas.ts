/** The shapes of graph for conditionals, barriers and calls. Each leaves no token behind. */
import type { Position } from '../source-error.ts';
import { Wire, type Constant, type Graph, type Node, type Operand } from './graph.ts';
import { Region } from './region.ts';

/** Two regions, one of which runs. Each value that either uses goes through one switch. */
export function armsOf(parent: Region, predicate: Wire, at: Position): [Region, Region] {
  const switches = new Map<Wire, Node>();
  const steer = (wire: Wire, side: number): Wire => {
    let node = switches.get(wire);
    if (!node) {
      switches.set(wire, (node = parent.node('switch', [wire, predicate], at)));
      for (const [index, arm] of arms.entries()) arm.outputOf(node, index);
    }
    return node.outputs[side]!;
  };
  // What the predicate tests is there already, and is likely to be switched anyway.
  const armFor = (side: number) =>
    new Region(parent.graph, () => steer(predicate.precursor ?? predicate, side), {
      parent,
      cross: (operand) => (operand instanceof Wire ? steer(operand, side) : operand),
    });
  const arms: [Region, Region] = [armFor(0), armFor(1)];
  return arms;
}

export function conditional(
  parent: Region,
  predicate: Wire,
  at: Position,
  lower: (arm: Region, taken: boolean) => Operand,
): Wire {
  const arms = armsOf(parent, predicate, at);
  const results = arms.map((arm, side) => arm.token(lower(arm, side === 0), at));
  const merge = (wires: Wire[]) => {
    const merged = parent.product();
    wires.forEach((wire, side) => {
      arms[side]!.cover(wire);
      wire.onward.push(merged);
    });
    return merged;
  };
  const value = merge(results);
  const signals = arms.map((arm) => arm.signal(at));
  if (signals.some(Boolean)) merge(signals.map((signal, side) => signal ?? results[side]!));
  return value;
}

/** The regions between barriers. Call `close` on each in turn, once all its nodes are there. */
export function sectionsOf(parent: Region, count: number, at: Position) {
  const starts: Wire[] = [];
  const sections = Array.from({ length: count }, (_, index): Region => {
    // What a section takes from outside is its own product, which the next barrier so waits for.
    const cross = (operand: Operand): Operand => {
      const section = sections[index]!;
      if (!(operand instanceof Wire)) {
        if (index < count - 1) section.token(operand, at);
        return operand;
      }
      if (index > 0) return section.value('gate', [operand, starts[index]!], at);
      const inner = section.product();
      operand.onward.push(inner);
      parent.cover(operand);
      return inner;
    };
    return new Region(parent.graph, () => starts[index] ?? parent.trigger, {
      parent,
      cross,
      isSection: true,
    });
  });
  const close = (index: number) => {
    const signal = sections[index]!.signal(at) ?? sections[index]!.trigger;
    signal.onward.push((starts[index + 1] = (sections[index + 1] ?? parent).product()));
  };
  return { sections, close };
}

/** What a caller sends to an entry of the callee. */
export interface Argument {
  entry: number;
  value: Operand;
}

/** The boundary of a loop or thunk: what it uses from outside becomes a constant. */
export function hoistingInto(graph: Graph, parent: Region, args: Argument[]) {
  const cross = (value: Operand): Constant => {
    const constant = { kind: 'constant', index: graph.constants++, graph } as const;
    args.push({ entry: graph.entries.length, value });
    graph.addEntry(constant);
    return constant;
  };
  return { parent, cross };
}

/** The callee completes only when it has had all its arguments, so sending them needs no signal. */
export function call(
  caller: Region,
  callee: Graph,
  args: readonly Argument[],
  at: Position,
  bound?: Operand,
): Wire {
  const node = caller.node('call', [caller.trigger, ...(bound ? [bound] : [])], at, callee);
  if (args.length > 0) caller.outputOf(node, 0);
  for (const { entry, value } of args) caller.node('start', [node.outputs[0]!, value], at, entry);
  caller.outputOf(node, 2);
  return caller.outputOf(node, 1);
}

/** Ends a block: sends its value, if it has one, and releases its context when all has fired. */
export function conclude(region: Region, result: Operand | undefined, at: Position): void {
  if (result) region.value('return', [result], at);
  region.node('release', [region.signal(at)!], at);
}
