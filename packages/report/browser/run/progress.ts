import * as Plot from '@observablehq/plot';
import type { RunContent } from '../../src/content.ts';
import { ACCENT, chart, WARNING } from '../chart.ts';
import { code, section, table, type Child } from '../dom.ts';
import { count, duration } from '../format.ts';

const inMs = (ms: number) => duration(ms * 1e6);

export function progressSection({ result, faults: names }: RunContent): Child {
  const { config, progress, faults } = result;
  const { intervalMs, misses } = progress;
  if (misses.length + faults.length === 0) return undefined;
  const steps = misses.map((served, at) => ({
    from: at * intervalMs,
    to: (at + 1) * intervalMs,
    served,
  }));
  const endMs = Math.max(
    steps.at(-1)?.to ?? 0,
    ...faults.map(({ beganMs, endedMs }) => endedMs ?? 1.05 * (beganMs ?? 0)),
  );
  const spans = faults.flatMap(({ beganMs, endedMs }, at) =>
    beganMs === null ? [] : [{ number: at + 1, from: beganMs, to: endedMs ?? endMs }],
  );
  const clock = config.engine === 'sim' ? 'modelled' : 'wall';
  return section(
    'Progress',
    steps.length > 0 &&
      chart(
        `Misses served in each ${inMs(intervalMs)} of ${clock} time, over the whole run`,
        (width) => ({
          height: 220,
          marginLeft: 50,
          marginRight: 25,
          x: { label: null, domain: [0, endMs], ticks: Math.floor(width / 110), tickFormat: inMs },
          y: { label: null, grid: true, ticks: 4, tickFormat: count },
          marks: [
            Plot.rectX(spans, {
              x1: 'from',
              x2: 'to',
              fill: WARNING,
              fillOpacity: 0.3 / (1 + spans.length),
            }),
            Plot.rectY(steps, {
              x1: 'from',
              x2: 'to',
              y: 'served',
              fill: ACCENT,
              shapeRendering: 'crispEdges',
            }),
            Plot.ruleX(spans, { x: 'from', stroke: WARNING, strokeWidth: 2 }),
            Plot.text(spans, {
              x: 'from',
              text: 'number',
              frameAnchor: 'top',
              dy: -14,
              fill: WARNING,
            }),
            Plot.ruleY([0]),
          ],
        }),
      ),
    faults.length > 0 &&
      table(
        [
          { title: '' },
          { title: 'Fault' },
          ...['Began', 'Ended', 'Struck'].map((title) => ({ title, numeric: true })),
        ],
        faults.map(({ beganMs, endedMs, count: struck }, at) => [
          String(at + 1),
          code(names[at]!),
          beganMs === null ? 'never' : inMs(beganMs),
          endedMs !== null && inMs(endedMs),
          count(struck),
        ]),
      ),
  );
}
