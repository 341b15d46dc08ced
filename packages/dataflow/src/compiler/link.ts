/** Lays graphs out as instructions, and gives each its slots in the frame. */
import {
  MOST_INSTRUCTIONS,
  type Block,
  type Destination,
  type Instruction,
  type Place,
  type Program,
} from '../program.ts';
import { SourceError } from '../source-error.ts';
import { Graph, Wire, type Node, type Operand } from './graph.ts';

const LINK_SLOTS: Partial<Record<string, number>> = { 'i-fetch': 1, take: 2 };

/** Each arm of a conditional has an arc to each user of its value, so arcs can far outnumber nodes. */
const MOST_ARCS = 16 * MOST_INSTRUCTIONS;

export function link(graphs: readonly Graph[], file: string): Program {
  const nodesOf = (graph: Graph) => [...graph.entries, ...graph.nodes];
  const all = graphs.flatMap(nodesOf);
  const excess = all[MOST_INSTRUCTIONS];
  if (excess)
    throw new SourceError(excess.at, `the program has more than ${MOST_INSTRUCTIONS} instructions`);
  const ips = new Map(all.map((node, ip) => [node, ip]));
  const numbers = new Map(graphs.map((graph, number) => [graph, number]));

  let arcs = 0;

  function destinationsOf(wire: Wire | undefined): Destination[] {
    const reached = new Set(wire && [wire]);
    for (const { onward } of reached) for (const other of onward) reached.add(other);
    return [...reached].flatMap(({ consumers }) =>
      consumers.map(({ node, port }) => ({ ip: ips.get(node)!, port })),
    );
  }

  function instructionOf(
    { operation, operands, outputs, argument, at }: Node,
    block: Block,
  ): Instruction {
    const joins = operands.filter((operand) => operand instanceof Wire).length === 2;
    const slots = (count: number) => (block.frameSize += count) - count;
    const links = LINK_SLOTS[operation];
    const destinations = outputs.map(destinationsOf);
    for (const { length } of destinations) arcs += length;
    if (arcs > MOST_ARCS) throw new SourceError(at, `the program has more than ${MOST_ARCS} arcs`);
    return {
      operation,
      operands:
        operands.length > 0
          ? operands.map((one, at) => placeOf(one, joins && at > 0))
          : [{ kind: 'left' }],
      outputs: destinations,
      ...(joins && { slot: slots(1) }),
      ...(links && { link: slots(links) }),
      ...(argument !== undefined && {
        argument: argument instanceof Graph ? numbers.get(argument)! : argument,
      }),
      line: at.line,
      column: at.column,
    };
  }

  const instructions: Instruction[] = [];
  const blocks = graphs.map((graph) => {
    const { name, kind, entries, constants, depth } = graph;
    const nodes = nodesOf(graph);
    const extent = { base: instructions.length, size: nodes.length, entries: entries.length };
    const block = { name, kind, ...extent, constants, frameSize: 0, depth };
    for (const node of nodes) instructions.push(instructionOf(node, block));
    return block;
  });
  return { file, blocks, instructions };
}

function placeOf(operand: Operand, onRight: boolean): Place {
  if (operand instanceof Wire) return { kind: onRight ? 'right' : 'left' };
  return operand.kind === 'literal' ? operand : { kind: 'constant', index: operand.index };
}
