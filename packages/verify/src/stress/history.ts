/**
 * Decides whether a history is sequentially consistent, from nothing but its values.
 *
 * That is NP-complete in general. But here every write has a value of its own and reports the value
 * that it replaced, which fixes both whom each read read from and the order of the writes. The
 * history is then consistent exactly if those orders and program order form no cycle.
 */

export interface Operation {
  location: string;
  /** What a read returned, or a write replaced. Every location starts as 0. */
  saw: number;
  /** Nothing for a read. */
  wrote?: number | undefined;
}

interface Vertex extends Operation {
  node: number;
  after: Vertex[];
  before: Vertex[];
  unmet: number;
}

const describe = ({ node, location, saw, wrote }: Vertex) =>
  wrote === undefined
    ? `n${node} reads ${saw} from ${location}`
    : `n${node} writes ${wrote} over ${saw} in ${location}`;

/** Takes each node's operations in program order. Returns why no interleaving explains them. */
export function findInconsistency(history: readonly (readonly Operation[])[]): string | undefined {
  const programs = history.map((operations, node) =>
    operations.map(({ location, saw, wrote }): Vertex => ({
      location,
      saw,
      wrote,
      node,
      after: [],
      before: [],
      unmet: 0,
    })),
  );
  const vertices = programs.flat();
  const writerOf = new Map<number, Vertex>();
  const replacerOf = new Map<number | string, Vertex>();
  const version = ({ location, saw }: Vertex) => saw || location;

  for (const vertex of vertices) {
    if (vertex.wrote === undefined) continue;
    const rival = replacerOf.get(version(vertex));
    if (rival) return `a write is lost: ${describe(rival)}, and ${describe(vertex)}`;
    writerOf.set(vertex.wrote, vertex);
    replacerOf.set(version(vertex), vertex);
  }
  for (const program of programs) program.forEach((vertex, at) => order(program[at - 1], vertex));
  for (const vertex of vertices) {
    const writer = writerOf.get(vertex.saw);
    if (vertex.saw !== 0 && writer?.location !== vertex.location)
      return `${describe(vertex)}, but nobody wrote that there`;
    order(writer, vertex);
    if (vertex.wrote === undefined) order(vertex, replacerOf.get(version(vertex)));
  }

  const cycle = findCycle(vertices);
  return (
    cycle &&
    `each of these must come before the next, and the last before the first: ${cycle.map(describe).join('; ')}`
  );
}

function order(first: Vertex | undefined, second: Vertex | undefined): void {
  if (!first || !second) return;
  first.after.push(second);
  second.before.push(first);
  second.unmet++;
}

function findCycle(vertices: readonly Vertex[]): Vertex[] | undefined {
  const ready = vertices.filter(({ unmet }) => unmet === 0);
  for (let vertex; (vertex = ready.pop());) {
    for (const next of vertex.after) if (--next.unmet === 0) ready.push(next);
  }
  // Whatever could not be scheduled waits for something else that could not, so walking back loops.
  const walk = new Set<Vertex>();
  let vertex = vertices.find(({ unmet }) => unmet > 0);
  for (; vertex && !walk.has(vertex); vertex = vertex.before.findLast(({ unmet }) => unmet > 0))
    walk.add(vertex);
  return vertex && [...walk].slice([...walk].indexOf(vertex)).reverse();
}
