/** Draws a dataflow program, a code block at a time. */
import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import type { RunContent } from '../../src/content.ts';
import { details, element, note, section, shape, type Child } from '../dom.ts';
import { counted } from '../format.ts';
import type { Dataflow } from './dataflow.ts';

type Program = NonNullable<Dataflow['graph']>;
type Block = Program['blocks'][number];
type Instruction = Program['instructions'][number];
type OutputNames = RunContent['outputNames'];

/** In a larger program, a block is drawn when it is opened. */
const MOST_DRAWN_AT_ONCE = 80;
/** A graph that is wider than this is turned on its side. */
const PAGE_WIDTH = 1000;
const CHARACTER_WIDTH = 7;
const BOX_HEIGHT = 24;

export function graphSection({ result, outputNames: names }: RunContent): Child {
  const program = result.dataflow?.graph;
  if (!program) return undefined;
  const { blocks, instructions } = program;
  return section(
    'The graph',
    note(
      'A stronger box fired more often. A dot is an operand that comes on a token, c0 is a loop constant, ' +
        'start+2 sends to a callee’s entry 2, and dashed arcs detect completion. Point at a box for its count and its place in the source.',
    ),
    ...blocks.map((block, at) => {
      const holder = element('div', { class: 'graph scroll', tabindex: '0' });
      const size = counted(block.size, 'instruction');
      const where = `line ${instructions[block.base]!.line}`;
      const fold = details(`The ${block.kind} ${block.name}, at ${where}: ${size}`, holder);
      fold.ontoggle = () => holder.firstChild ?? holder.append(drawing(program, block, names));
      fold.open = at === 0 || instructions.length <= MOST_DRAWN_AT_ONCE;
      return fold;
    }),
  );
}

function operandText(place: Instruction['operands'][number]): string {
  switch (place.kind) {
    case 'left':
    case 'right':
      return '·';
    case 'literal':
      return String(place.value);
    case 'constant':
      return `c${place.index}`;
    case 'frame':
      return `[fp+${place.index}]`;
    case 'register':
      return `t${place.index + 1}`;
  }
}

function textOf({ blocks, instructions }: Program, { base, entries }: Block, ip: number): string {
  const { operation, operands, argument = 0, test, moves = [] } = instructions[ip]!;
  const texts = operands.map(operandText);
  const words: string[] = [test ?? operation];
  if (operation === 'call' || operation === 'frame') words.push(blocks[argument]!.name);
  if (operation === 'set-constant') words.push(`c${argument}`);
  if (operation === 'start') words[0] += `+${argument}`;
  if (texts.some((text) => text !== '·')) words.push(texts.join(' '));
  const parts = moves.map(({ from, to }) => `${operandText(from)} → ${operandText(to)}`);
  const isEntry = ip < base + entries;
  const main = words.join(' ');
  // A bare identity is named only if the box would otherwise be empty.
  if (main !== 'identity' || (!isEntry && parts.length === 0)) parts.unshift(main);
  return [isEntry && `entry ${ip - base}`, parts.join(' || ')].filter(Boolean).join(': ');
}

function laidOut(program: Program, block: Block, names: OutputNames, rankdir: 'TB' | 'LR') {
  const { instructions } = program;
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel & { text: string }>({
    multigraph: true,
  });
  graph.setGraph({ rankdir, nodesep: 16, edgesep: 10, ranksep: 26, marginx: 8, marginy: 8 });
  const ips = Array.from({ length: block.size }, (_, at) => block.base + at);
  for (const ip of ips) {
    const label = textOf(program, block, ip);
    graph.setNode(String(ip), {
      label,
      width: 16 + CHARACTER_WIDTH * label.length,
      height: BOX_HEIGHT,
    });
  }
  for (const ip of ips) {
    const { operation, outputs, next, keep } = instructions[ip]!;
    const arcs = outputs.flatMap((list, output) => {
      const name = names[operation]![output]!;
      return list.map((to) => ({ to, text: outputs.length > 1 && name !== 'value' ? name : '' }));
    });
    if (next) arcs.push({ to: next, text: keep ? '>' : '' });
    arcs.forEach(({ to, text }, at) => {
      const room = text ? { width: 6 * text.length, height: 10, labelpos: 'c' as const } : {};
      graph.setEdge(String(ip), String(to.ip), { text, ...room }, String(at));
    });
  }
  layout(graph);
  return graph;
}

function drawing(program: Program, block: Block, names: OutputNames): SVGElement {
  const { instructions, firings } = program;
  const downwards = laidOut(program, block, names, 'TB');
  const fits = downwards.graph().width! <= PAGE_WIDTH;
  const graph = fits ? downwards : laidOut(program, block, names, 'LR');
  const most = Math.max(1, ...firings);
  const head = `head-${block.base}`;

  const arcs = graph.edges().flatMap((edge) => {
    const { points = [], text, x = 0, y = 0 } = graph.edge(edge);
    const completes = ['signal', 'retire', 'release'].includes(instructions[+edge.w]!.operation);
    const style = completes ? 'arc completion' : 'arc';
    const line = shape('path', {
      class: style,
      d: curveThrough(points),
      'marker-end': `url(#${head})`,
    });
    return text ? [line, shape('text', { class: 'output', x, y }, text)] : line;
  });
  const boxes = graph.nodes().map((ip) => {
    const { x = 0, y = 0, width, height, label = '' } = graph.node(ip);
    const { line, column } = instructions[+ip]!;
    const fired = firings[+ip]!;
    const corner = { x: x - width / 2, y: y - height / 2 };
    return shape(
      'g',
      {},
      shape('title', {}, `line ${line}, column ${column}: fired ${counted(fired, 'time')}`),
      shape('rect', {
        ...corner,
        width,
        height,
        rx: 6,
        'fill-opacity': 0.45 * Math.sqrt(fired / most),
      }),
      shape('text', { x, y }, label),
    );
  });
  const arrow = shape(
    'marker',
    {
      id: head,
      viewBox: '0 0 8 8',
      refX: 8,
      refY: 4,
      markerWidth: 7,
      markerHeight: 7,
      orient: 'auto',
    },
    shape('path', { d: 'M0 0L8 4L0 8z' }),
  );
  const { width = 0, height = 0 } = graph.graph();
  const label = `The graph of ${block.name}`;
  return shape(
    'svg',
    { width, height, role: 'img', 'aria-label': label },
    arrow,
    ...arcs,
    ...boxes,
  );
}

/** From the first point to the last, with the corner at each of the others rounded off. */
function curveThrough(points: readonly { x: number; y: number }[]): string {
  const bends = points.slice(1, -1).map(({ x, y }, at, inner) => {
    const after = points[at + 2]!;
    const share = at === inner.length - 1 ? 1 : 0.5;
    return `Q${x} ${y} ${x + share * (after.x - x)} ${y + share * (after.y - y)}`;
  });
  return `M${points[0]!.x} ${points[0]!.y}${bends.join('')}`;
}
