import * as Plot from '@observablehq/plot';
import type { ComparisonContent, Entry } from '../src/content.ts';
import { ACCENT, chart, coloursFor, legend } from './chart.ts';
import {
  badge,
  element,
  listing,
  note,
  paragraph,
  section,
  sideBySide,
  table,
  type Child,
} from './dom.ts';
import { count, counted, duration } from './format.ts';

type Figures = NonNullable<Entry['figures']>;

/** The median of the runs that differ in nothing but their seeds. */
interface Point {
  series: string;
  x: number;
  value: number;
  least: number;
  most: number;
}

const MEASURES: [string, (figures: Figures) => number | undefined, (value: number) => string][] = [
  ['Modelled time', ({ modelledNs }) => modelledNs, duration],
  ['Wall time', ({ wallMs }) => wallMs && wallMs * 1e6, duration],
  ['Misses', ({ misses }) => misses, count],
  ['Tokens waiting in the fullest node', ({ peakTokens }) => peakTokens, count],
  ['Traffic, in packets', ({ packets }) => packets, count],
];

export function comparisonPage({ title, command, entries }: ComparisonContent): Child[] {
  const names = [...new Set(entries.flatMap(({ settings }) => Object.keys(settings)))];
  const passed = entries.filter(({ verdict }) => verdict === 'pass');
  const axes = names.filter((name) => name !== 'seed');
  const isNumeric = (name: string) =>
    passed.every(({ settings }) => typeof settings[name] === 'number');
  const along = ['nodes', ...axes].find((name) => axes.includes(name) && isNumeric(name));
  const others = axes.filter((name) => name !== along);
  const seriesOf = ({ settings }: Entry) => {
    const parts = others.flatMap((name) => (name in settings ? [`${name} ${settings[name]}`] : []));
    return parts.join(', ') || title;
  };
  const series = [...new Set(passed.map(seriesOf))];

  const pointsFor = (read: (figures: Figures) => number | undefined): Point[] => {
    const groups = new Map<string, { series: string; x: number; values: number[] }>();
    for (const entry of passed) {
      const [value, x] = [read(entry.figures!), along ? Number(entry.settings[along]) : 0];
      const key = `${x} ${seriesOf(entry)}`;
      if (value === undefined) continue;
      if (!groups.has(key)) groups.set(key, { series: seriesOf(entry), x, values: [] });
      groups.get(key)!.values.push(value);
    }
    return [...groups.values()]
      .map(({ values, ...point }) => {
        values.sort((a, b) => a - b);
        const value = (values[values.length >> 1]! + values[(values.length - 1) >> 1]!) / 2;
        return { ...point, value, least: values[0]!, most: values.at(-1)! };
      })
      .sort((a, b) => a.x - b.x);
  };
  const draw = (caption: string, points: Point[], format: typeof count) =>
    points.length > 0 &&
    (along ? curves(caption, points, series, along, format) : bars(caption, points, format));
  const speedUps = along === 'nodes' ? speedUpsOf(pointsFor(({ modelledNs }) => modelledNs)) : [];

  return [
    element('h1', {}, title),
    paragraph(`${count(passed.length)} of ${counted(entries.length, 'run')} passed.`),
    listing(command),
    passed.length > 0 &&
      section(
        'The runs that passed',
        along !== undefined && series.length > 1 && legend(series),
        sideBySide(
          draw(
            'Speed-up in modelled time, over the fewest nodes',
            speedUps,
            (value) => `${Number(value.toFixed(2))}×`,
          ),
          ...MEASURES.map(([caption, read, format]) => draw(caption, pointsFor(read), format)),
        ),
        names.includes('seed') &&
          note('Each point is the median over the seeds, and its line shows their range.'),
      ),
    section('Every run', runTable(entries, names)),
  ];
}

function speedUpsOf(times: readonly Point[]): Point[] {
  return times.flatMap((point) => {
    const base = times.find(({ series }) => series === point.series)!.value;
    if (point.least === 0) return [];
    return [
      { ...point, value: base / point.value, least: base / point.most, most: base / point.least },
    ];
  });
}

function curves(
  caption: string,
  points: Point[],
  series: string[],
  along: string,
  format: typeof count,
) {
  const xs = [...new Set(points.map(({ x }) => x))];
  const doubles = xs.length > 2 && xs[0]! > 0 && xs.at(-1)! >= 8 * xs[0]!;
  const title = (point: Point) => `${point.series}, ${along} ${point.x}: ${format(point.value)}`;
  return chart(caption, () => ({
    height: 250,
    marginLeft: 70,
    marginBottom: 40,
    x: {
      type: doubles ? 'log' : 'linear',
      label: along,
      ticks: xs.length <= 10 ? xs : 6,
      tickFormat: String,
      inset: 10,
    },
    y: { label: null, grid: true, zero: true, ticks: 5, tickFormat: format },
    color: coloursFor(series),
    marks: [
      Plot.ruleX(points, { x: 'x', y1: 'least', y2: 'most', stroke: 'series' }),
      Plot.line(points, { x: 'x', y: 'value', z: 'series', stroke: 'series', strokeWidth: 2 }),
      Plot.dot(points, { x: 'x', y: 'value', fill: 'series', r: 4, title }),
    ],
  }));
}

/** Each bar has its name above it, where a long one has room. */
function bars(caption: string, points: Point[], format: typeof count) {
  const text = (point: Point) => `${point.series}: ${format(point.value)}`;
  return chart(caption, () => ({
    height: 10 + 38 * points.length,
    margin: 4,
    x: { axis: null },
    y: { axis: null, domain: points.map(({ series }) => series), padding: 0 },
    marks: [
      Plot.barX(points, { x: 'value', y: 'series', fill: ACCENT, insetTop: 20, insetBottom: 4 }),
      Plot.ruleY(points, { x1: 'least', x2: 'most', y: 'series', dy: 8 }),
      Plot.text(points, { x: 0, y: 'series', text, textAnchor: 'start', dy: -8 }),
    ],
  }));
}

function runTable(entries: readonly Entry[], names: readonly string[]): Child {
  const measures = MEASURES.filter(([, read]) =>
    entries.some(({ figures }) => figures && read(figures) !== undefined),
  );
  const anyErrors = entries.some(({ error }) => error !== undefined);
  return table(
    [
      ...['Run', 'Verdict', ...names].map((title) => ({ title })),
      ...measures.map(([title]) => ({ title, numeric: true })),
      ...(anyErrors ? [{ title: 'Error' }] : []),
    ],
    entries.map(({ name, href, verdict, settings, figures, error }) => [
      href === undefined ? name : element('a', { href }, name),
      badge(verdict),
      ...names.map((setting) => String(settings[setting] ?? '')),
      ...measures.map(([, read, format]) => {
        const value = figures && read(figures);
        return value !== undefined && format(value);
      }),
      ...(anyErrors ? [error?.split('\n')[0]] : []),
    ]),
  );
}
