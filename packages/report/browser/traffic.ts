import * as Plot from '@observablehq/plot';
import type { TrafficContent } from '../src/content.ts';
import { ACCENT, chart, coloursFor, legend, WARNING } from './chart.ts';
import { element, paragraph, sideBySide, type Child } from './dom.ts';
import { duration } from './format.ts';

const LATENCIES = { mean: 'mean', p99: '99th percentile' } as const;

export function trafficPage({ lines: [title, ...lines], points }: TrafficContent): Child[] {
  const most = Math.max(...points.map(({ offered }) => offered));
  const saturatedFrom = points.filter(({ saturated }) => saturated).slice(0, 1);
  const latencies = points.flatMap(({ offered, latencyNs }) =>
    Object.entries(LATENCIES).flatMap(([key, name]) =>
      latencyNs ? [{ offered, name, ns: latencyNs[key as keyof typeof LATENCIES] }] : [],
    ),
  );
  const frame = {
    height: 300,
    marginLeft: 60,
    marginBottom: 40,
    x: { label: "offered load, as a share of a link's rate", domain: [0, most], ticks: 5 },
  };
  const saturation = () => [
    Plot.rectX(saturatedFrom, { x1: 'offered', x2: () => most, fill: WARNING, fillOpacity: 0.15 }),
    Plot.text(saturatedFrom, {
      x: () => most,
      text: () => 'saturated',
      frameAnchor: 'bottom',
      textAnchor: 'end',
      dx: -4,
      dy: -6,
    }),
  ];
  return [
    element('h1', {}, title),
    ...lines.map((line) => paragraph(line)),
    sideBySide(
      chart('Accepted load', () => ({
        ...frame,
        y: { label: null, grid: true, domain: [0, most] },
        marks: [
          ...saturation(),
          Plot.line(
            [
              [0, 0],
              [most, most],
            ],
            { strokeDasharray: '3 3', strokeOpacity: 0.4 },
          ),
          Plot.line(points, {
            x: 'offered',
            y: 'accepted',
            stroke: ACCENT,
            strokeWidth: 2,
            marker: true,
          }),
        ],
      })),
      latencies.length > 0 &&
        chart(
          'Latency in modelled time',
          () => ({
            ...frame,
            y: { label: null, grid: true, zero: true, tickFormat: duration },
            color: coloursFor(Object.values(LATENCIES)),
            marks: [
              ...saturation(),
              Plot.line(latencies, {
                x: 'offered',
                y: 'ns',
                stroke: 'name',
                strokeWidth: 2,
                marker: true,
              }),
            ],
          }),
          legend(Object.values(LATENCIES)),
        ),
    ),
  ];
}
