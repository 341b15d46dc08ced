import * as Plot from '@observablehq/plot';
import type { Result } from '@floe/machine';
import type { RunContent } from '../../src/content.ts';
import { ACCENT, chart } from '../chart.ts';
import { details, paragraph, section, sideBySide, table, type Child } from '../dom.ts';
import { count, counted, percent, rounded, sum } from '../format.ts';
import { counterTable } from './counters.ts';
import { nodeBars } from './node-bars.ts';

export type Dataflow = NonNullable<Result['dataflow']>;

const LABELS = {
  instructions: 'Instructions',
  dyadic: 'Those that took two tokens',
  tokens: 'Tokens',
  remoteTokens: 'Those from other nodes',
  contexts: 'Contexts',
  heapRequests: 'Requests to its heap module',
  deferrals: 'Those that had to wait',
  circuitCycles: 'Cycles held by a circuit',
};

export function dataflowSections({ result }: RunContent): Child[] {
  const { dataflow } = result;
  if (!dataflow?.instructions) return [];
  return [parallelismSection, tokenSection, elementSection].map((draw) => draw(result, dataflow));
}

function parallelismSection({ config }: Result, dataflow: Dataflow): Child {
  const { instructions, cycles, activity } = dataflow;
  const limit =
    config.timing === 'ideal'
      ? 'With ideal timing, a node fires all that it can.'
      : `A pipeline takes one token a cycle, and these were ${percent(dataflow.utilisation)} busy.`;
  return section(
    'Parallelism',
    paragraph(`The machine fired ${rounded(instructions / cycles)} instructions a cycle. ${limit}`),
    overTime('The parallelism profile: instructions a cycle', activity.instructions, dataflow),
  );
}

function tokenSection({ config }: Result, dataflow: Dataflow): Child {
  const { peakTokens, dyadic, activity, cacheHitRate } = dataflow;
  return section(
    'The token stores',
    paragraph(
      `The fullest held ${counted(peakTokens, 'token')}, with room for ${count(config.tokenStore!)}. `,
      cacheHitRate !== undefined && `The token cache made ${percent(cacheHitRate)} of the matches.`,
    ),
    sideBySide(
      overTime('Occupancy: tokens waiting in all the stores', activity.tokenCycles, dataflow),
      dyadic > 0 && lifetimes(activity.lifetimes),
    ),
  );
}

function elementSection({ nodes }: Result, { mix, instructions }: Dataflow): Child {
  const heard = nodes.flatMap(({ name, dataflow }) => (dataflow ? { name, counts: dataflow } : []));
  const each = (read: (counts: (typeof heard)[number]['counts']) => number) =>
    heard.map(({ name, counts }) => ({ name, value: read(counts) }));
  const busyPercent = each(({ utilisation }) => 100 * utilisation);
  const requests = each(({ heapRequests }) => heapRequests);
  const commonest = Object.entries(mix).sort(([, a], [, b]) => b - a);
  return section(
    'The processing elements',
    heard.length > 1 &&
      sideBySide(
        nodeBars('Cycles in which a token entered the pipeline', busyPercent, (value) =>
          percent(value / 100),
        ),
        requests.some(({ value }) => value > 0) &&
          nodeBars('Requests to each module of the heap', requests, count),
      ),
    counterTable(LABELS, heard),
    details(
      'The instruction mix',
      table(
        [{ title: 'Operation' }, ...['Fired', 'Share'].map((title) => ({ title, numeric: true }))],
        commonest.map(([name, fired]) => [name, count(fired), percent(fired / instructions)]),
      ),
    ),
  );
}

/** Draws each interval's sum as a mean over its cycles. The last may be cut short by the run's end. */
function overTime(caption: string, sums: readonly number[], { activity, cycles }: Dataflow): Child {
  const { intervalCycles } = activity;
  const steps = sums.flatMap((total, at) => {
    const [from, to] = [at * intervalCycles, Math.min(cycles, (at + 1) * intervalCycles)];
    return to > from ? { from, to, mean: total / (to - from) } : [];
  });
  const title = ({ from, to, mean }: (typeof steps)[number]) =>
    `cycles ${count(from)} to ${count(to)}: ${rounded(mean)}`;
  return chart(caption, (width) => ({
    height: 220,
    marginLeft: 55,
    marginRight: 25,
    marginBottom: 40,
    x: { label: 'cycle', domain: [0, cycles], ticks: Math.floor(width / 110), tickFormat: count },
    y: { label: null, grid: true, ticks: 4, tickFormat: rounded },
    marks: [
      Plot.rectY(steps, {
        ...{ x1: 'from', x2: 'to', y: 'mean', title },
        fill: ACCENT,
        shapeRendering: 'crispEdges',
      }),
      Plot.ruleY([0]),
    ],
  }));
}

function lifetimes(waits: readonly number[]): Child {
  const bins = waits.map((pairs, power) => ({ to: 2 ** power, share: pairs / sum(waits) }));
  const title = ({ to, share }: (typeof bins)[number]) =>
    `up to ${counted(to, 'cycle')}: ${percent(share)}`;
  return chart('Lifetimes: how long a token waited for its partner', (width) => {
    const stride = Math.ceil((60 * bins.length) / width);
    const ticks = bins.filter((_, at) => at % stride === 0).map(({ to }) => to);
    return {
      height: 220,
      marginLeft: 50,
      marginBottom: 40,
      x: { type: 'band', label: 'cycles, at most', ticks, tickFormat: count },
      y: { label: null, grid: true, ticks: 4, tickFormat: percent },
      marks: [Plot.barY(bins, { x: 'to', y: 'share', fill: ACCENT, title }), Plot.ruleY([0])],
    };
  });
}
