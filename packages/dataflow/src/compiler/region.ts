import { isPure, type Operation } from '../operations.ts';
import type { Position } from '../source-error.ts';
import { Node, Wire, type Graph, type Operand } from './graph.ts';

export interface Boundary {
  parent: Region;
  /** Makes a value of the parent's available inside. */
  cross: (operand: Operand) => Operand;
  /** A section between barriers runs exactly when its parent does, which may so use its wires. */
  isSection?: boolean;
}

/**
 * A part of a graph in which every node fires once or none does: the body of a function or loop,
 * an arm of a conditional, or a section between barriers.
 */
export class Region {
  private readonly products: Wire[] = [];
  private readonly imports = new Map<Operand, Operand>();
  private triggerWire: Wire | undefined;

  /** `makeTrigger` is called only if something here has no token of its own to start it. */
  constructor(
    readonly graph: Graph,
    private readonly makeTrigger: () => Wire,
    private readonly boundary?: Boundary,
  ) {}

  get trigger(): Wire {
    return (this.triggerWire ??= this.makeTrigger());
  }

  /** A new wire, whose token must have come before the region is complete. */
  product(): Wire {
    this.graph.allowance.addPart(this.graph.at);
    const wire = new Wire(this);
    this.products.push(wire);
    return wire;
  }

  outputOf(node: Node, index = 0): Wire {
    return (node.outputs[index] = this.product());
  }

  /** The same value, as the nodes of this region may use it. */
  import(operand: Operand): Operand {
    if (this.has(operand)) return operand;
    const { parent, cross } = this.boundary!;
    let inner = this.imports.get(operand);
    if (!inner) this.imports.set(operand, (inner = cross(parent.import(operand))));
    return inner;
  }

  /** A value as a token. */
  token(operand: Operand, at: Position): Wire {
    return operand instanceof Wire ? operand : this.value('gate', [operand, this.trigger], at);
  }

  /** An instruction has at most one operand that is no token, and at least one that is. */
  node(operation: Operation, given: Operand[], at: Position, argument?: number | Graph): Node {
    const operands = given.some((operand) => operand instanceof Wire)
      ? given
      : [this.token(given[0]!, at), ...given.slice(1)];
    for (const operand of operands) this.cover(operand);
    const node = new Node(operation, operands, at, argument);
    this.graph.nodes.push(node);
    return node;
  }

  /** Adds a node, and returns its first output. */
  value(operation: Operation, operands: Operand[], at: Position, argument?: number | Graph): Wire {
    const node = this.node(operation, operands, at, argument);
    const wire = this.outputOf(node);
    if (isPure(operation)) wire.precursor = node.operands.find((one) => one instanceof Wire);
    return wire;
  }

  cover(operand: Operand): void {
    if (operand instanceof Wire && operand.region === this) operand.covered = true;
  }

  /**
   * The completion signal: a token that comes when all the region's nodes so far have fired. It is
   * a tree over the wires that nothing else waits for, and undefined if there are none.
   */
  signal(at: Position): Wire | undefined {
    const leaves = this.products.filter(({ covered }) => !covered);
    for (let next = 0; next + 1 < leaves.length; next += 2)
      leaves.push(this.value('signal', [leaves[next]!, leaves[next + 1]!], at));
    return leaves.at(-1);
  }

  private has(operand: Operand): boolean {
    if (!(operand instanceof Wire)) {
      // A constant belongs to its graph's outermost region, so that a section sees it come in.
      const isOutermost = this.boundary?.parent.graph !== this.graph;
      return operand.kind === 'literal' || (isOutermost && operand.graph === this.graph);
    }
    let { region } = operand;
    while (region !== this && region.boundary?.isSection) region = region.boundary.parent;
    return region === this;
  }
}
