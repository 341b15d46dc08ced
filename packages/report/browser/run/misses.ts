import * as Plot from '@observablehq/plot';
import type { Profile, Result } from '@floe/machine';
import { ACCENT, chart, coloursFor } from '../chart.ts';
import { paragraph, section, sideBySide, type Child } from '../dom.ts';
import { count, counted, duration, percent, sum } from '../format.ts';

const TICK_PIXELS = 60;

export const CAUSES = {
  cold: ['cold', 'the node had never had the block'],
  capacity: ['capacity', 'the node had had the block, and gave it up to make room'],
  trueSharing: ['true sharing', 'another node had used the very data that was wanted'],
  falseSharing: ['false sharing', 'another node had written something else in the same block'],
} as const;

export function missSection(
  { missLatency, config }: Result,
  { missCauses, latency }: Profile,
): Child {
  const bars = Object.entries(CAUSES).map(([key, [cause, meaning]]) => ({
    cause,
    meaning,
    misses: missCauses[key as keyof typeof CAUSES],
  }));
  const total = sum(bars.map(({ misses }) => misses));
  if (total === 0) return undefined;
  const worst = bars.reduce((a, b) => (b.misses > a.misses ? b : a));
  const causes = bars.map(({ cause }) => cause);
  return section(
    'Misses',
    paragraph(
      `The commonest cause is ${worst.cause}, with ${percent(worst.misses / total)} of the misses: ${worst.meaning}.`,
    ),
    chart('Misses by cause', () => ({
      height: 130,
      marginLeft: 90,
      marginRight: 70,
      marginBottom: 5,
      x: { axis: null },
      y: { domain: causes, label: null, tickSize: 0 },
      color: coloursFor(causes),
      marks: [
        Plot.barX(bars, { x: 'misses', y: 'cause', fill: 'cause' }),
        Plot.text(bars, {
          x: 'misses',
          y: 'cause',
          text: ({ misses }: typeof worst) => count(misses),
          textAnchor: 'start',
          dx: 6,
        }),
      ],
    })),
    sideBySide(
      histogram('modelled time', latency.modelledNs, missLatency.modelledNs, 1),
      // A simulation's wall time says nothing about the machine.
      config.engine === 'cluster' &&
        histogram('wall time', latency.wallUs, missLatency.wallUs, 1000),
    ),
  );
}

function histogram(
  clock: string,
  steps: Profile['latency']['wallUs'],
  { p50, p99 }: Result['missLatency']['wallUs'],
  unitNs: number,
): Child {
  const time = (value: number) => duration(value * unitNs);
  const [least, most] = [steps[0]?.from ?? 1, steps.at(-1)?.to ?? 1];
  const ticksAt = (multiples: number[]) =>
    Array.from({ length: 12 }, (_, power) => 10 ** power / unitNs)
      .flatMap((ten) => multiples.map((multiple) => multiple * ten))
      .filter((tick) => tick >= least / 2 && tick <= 2 * most);
  const ticksFor = (width: number) =>
    ticksAt(TICK_PIXELS * ticksAt([1, 2, 5]).length < width ? [1, 2, 5] : [1]);
  return chart(
    `Latency in ${clock}: median ${time(p50)}, 99th percentile ${time(p99)}`,
    (width) => ({
      height: 190,
      marginLeft: 50,
      marginRight: 25,
      x: {
        type: 'log',
        label: null,
        domain: [least / 2, 2 * most],
        ticks: ticksFor(width),
        tickFormat: time,
      },
      y: { label: 'misses', grid: true, ticks: 4, tickFormat: count },
      marks: [
        Plot.rectY(steps, {
          x1: 'from',
          x2: 'to',
          y: 'misses',
          fill: ACCENT,
          insetRight: 0.5,
          title: ({ from, to, misses }: (typeof steps)[number]) =>
            `${time(from)} to ${time(to)}: ${counted(misses, 'miss', 'misses')}`,
        }),
        Plot.ruleY([0]),
      ],
    }),
  );
}
