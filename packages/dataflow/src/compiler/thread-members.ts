/** Decides which nodes of a graph run as one thread. */
import { mayWait } from '../instruction-traits.ts';
import { isPure } from '../operations.ts';
import type { Block, Instruction, Program } from '../program.ts';

interface Output {
  ip: number;
  output: number;
}

export interface Member {
  ip: number;
  /** By port: the instruction whose value comes there, which is the root or an earlier member. */
  inputs: number[];
}

export interface Thread {
  /** The instruction whose output starts it. */
  root: number;
  /** In topological order. */
  members: Member[];
}

/**
 * A thread starts at one output. A node can be a member if each of its ports has one arc, from
 * that output or from a pure member. All its inputs then exist as soon as the thread has run up to
 * it, so the thread makes nothing wait for anything that it did not wait for before.
 */
export function findThreads(program: Program, block: Block): Thread[] {
  const { instructions } = program;
  const candidates = candidatesOf(program, block);
  const threads: Thread[] = [];
  /** For each candidate, the threads whose arcs have been followed to it so far. */
  const arrivals = new Map<number, Thread[]>();
  const roots: Output[] = [];
  const addRoots = (ip: number) =>
    instructions[ip]!.outputs.forEach((_, output) => roots.push({ ip, output }));
  for (let ip = block.base; ip < block.base + block.size; ip++)
    if (!candidates.has(ip) || !isPure(instructions[ip]!.operation)) addRoots(ip);

  for (let root = roots.pop(); root; root = roots.pop()) {
    const thread: Thread = { root: root.ip, members: [] };
    // Depth first, so that a value is more often still in V when it is needed.
    const pending = instructions[root.ip]!.outputs[root.output]!.toReversed();
    for (let arc = pending.pop(); arc; arc = pending.pop()) {
      const { ip } = arc;
      const inputs = candidates.get(ip);
      if (!inputs) continue;
      const arrived = [...(arrivals.get(ip) ?? []), thread];
      arrivals.set(ip, arrived);
      if (arrived.length < inputs.length) continue;
      const { operation, outputs } = instructions[ip]!;
      if (arrived[0] === thread) {
        thread.members.push({ ip, inputs });
        if (isPure(operation)) for (const onward of outputs[0]!.toReversed()) pending.push(onward);
      } else if (isPure(operation)) addRoots(ip);
    }
    thread.members = leadingToJoins(thread.members);
    if (thread.members.length > 0) threads.push(thread);
  }
  return threads;
}

/** One that may wait would hold up the rest, and after `retire` the frame is another iteration's. */
const staysOutside = (instruction: Instruction): boolean =>
  mayWait(instruction) || instruction.operation === 'retire';

/** The nodes with just one arc to each port, and where those arcs come from. */
function candidatesOf({ instructions }: Program, block: Block): Map<number, number[]> {
  const { base, size, entries } = block;
  const feeders = Array.from({ length: size }, (): number[][] => [[], []]);
  for (let from = base; from < base + size; from++)
    for (const { ip, port } of instructions[from]!.outputs.flat())
      feeders[ip - base]![port]!.push(from);

  const candidates = new Map<number, number[]>();
  for (let ip = base + entries; ip < base + size; ip++) {
    const instruction = instructions[ip]!;
    const ports = feeders[ip - base]!.slice(0, instruction.slot === undefined ? 1 : 2);
    if (ports.every(({ length }) => length === 1) && !staysOutside(instruction))
      candidates.set(ip, ports.flat());
  }
  return candidates;
}

/**
 * Only a join costs less in a thread. Any other node takes one token either way, so unless a join
 * needs it, it is better forked: nothing has to be saved for it, and it runs beside the thread.
 */
function leadingToJoins(members: Member[]): Member[] {
  const needed = new Set<number>();
  const kept = members.toReversed().filter(({ ip, inputs }) => {
    if (inputs.length === 1 && !needed.has(ip)) return false;
    for (const input of inputs) needed.add(input);
    return true;
  });
  return kept.reverse();
}
