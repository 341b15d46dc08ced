/**
 * Fuses a graph's nodes into threads, after Papadopoulos and Traub, "Multithreading: A Revisionist
 * View of Dataflow Architectures". The paper's threads are written by hand; the rule is our own.
 */
import { placesUsed } from '../instruction-traits.ts';
import { isPure } from '../operations.ts';
import { LEFT, MOST_INSTRUCTIONS } from '../program.ts';
import type { Block, Destination, Instruction, Program } from '../program.ts';
import { findThreads } from './thread-members.ts';
import { stepsOf } from './thread-steps.ts';
import type { ThreadStyle } from './thread-steps.ts';

/** By member. A thread's steps stand in place of its first member, and the others have none. */
type Replacements = Map<number, Instruction[]>;

/**
 * The result never takes more tokens than the graph. A node must fire at most once for each tag,
 * as a compiled one does, since two runs of a thread would share its slots. A block that already
 * has threads stays as it is.
 */
export function thread(program: Program, style: ThreadStyle): Program {
  const { instructions } = program;
  const aimedAt = new Set(instructions.filter(namesAnInstruction).map(({ argument }) => argument));
  const isGraph = program.blocks.map(({ base, size }) =>
    instructions
      .slice(base, base + size)
      .every((node, at) => !isStep(node) && !aimedAt.has(base + at)),
  );
  const replacements: Replacements = new Map();
  let room = MOST_INSTRUCTIONS - instructions.length;

  const blocks = program.blocks.map((block, index): Block => {
    if (!isGraph[index]) return block;
    let { frameSize } = block;
    for (const found of findThreads(program, block)) {
      const { members } = found;
      const written = stepsOf(found, instructions, frameSize, style);
      const { steps } = written;
      const tokensAsGraph = members.reduce((sum, { inputs }) => sum + inputs.length, 0);
      const growth = steps.length - members.length;
      if (steps.length > tokensAsGraph || growth > room) continue;
      room -= growth;
      frameSize = written.frameSize;
      members.forEach(({ ip }, nth) => replacements.set(ip, nth === 0 ? steps : []));
    }
    return { ...block, frameSize };
  });

  const threaded = relink({ ...program, blocks }, replacements, style);
  threaded.blocks.forEach(({ base, size }, index) => {
    if (!isGraph[index]) return;
    for (let ip = base; ip < base + size; ip++) carryOn(threaded.instructions[ip]!, threaded);
  });
  return threaded;
}

const namesAnInstruction = ({ operation }: Instruction): boolean =>
  operation === 'continuation' || operation === 'aim';

const isStep = (instruction: Instruction): boolean =>
  instruction.next !== undefined ||
  instruction.operation === 'branch' ||
  placesUsed(instruction).some(({ kind }) => kind === 'frame' || kind === 'register');

function relink(program: Program, replacements: Replacements, style: ThreadStyle): Program {
  const runs = program.instructions.map((node, ip) => replacements.get(ip) ?? [node]);
  const addresses = [0];
  for (const { length } of runs) addresses.push(addresses.at(-1)! + length);

  // The only arcs left that lead to members are the root's, and one of them starts the thread.
  const moved = ({ ip, port }: Destination): Destination[] =>
    runs[ip]!.length === 0 || (replacements.has(ip) && port !== LEFT)
      ? []
      : [{ ip: addresses[ip]!, port }];

  const instructions = runs.flatMap((run, ip) =>
    run.map((step, offset): Instruction => {
      const linked = { ...step, outputs: step.outputs.map((arcs) => arcs.flatMap(moved)) };
      if (namesAnInstruction(step)) linked.argument = addresses[step.argument!]!;
      if (step.next) linked.next = moved(step.next)[0]!;
      if (offset + 1 < run.length) {
        linked.next = { ip: addresses[ip]! + offset + 1, port: LEFT };
        if (style === 'registers') linked.keep = true;
      }
      return linked;
    }),
  );
  const blocks = program.blocks.map((block) => {
    const base = addresses[block.base]!;
    return { ...block, base, size: addresses[block.base + block.size]! - base };
  });
  return { ...program, blocks, instructions };
}

/** Where a thread would end on a pure operation, it follows a token that has no partner to meet. */
function carryOn(instruction: Instruction, { instructions }: Program): void {
  if (instruction.next || !isPure(instruction.operation)) return;
  const arcs = instruction.outputs[0]!;
  const index = arcs.findIndex(({ ip }) => instructions[ip]!.slot === undefined);
  if (index >= 0) instruction.next = arcs.splice(index, 1)[0]!;
}
