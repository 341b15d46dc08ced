import * as Plot from '@observablehq/plot';
import { element, type Child } from './dom.ts';

/** The style sheet gives each a value for light and for dark. */
const COLOURS = Array.from({ length: 8 }, (_, index) => `var(--colour-${index + 1})`);
export const ACCENT = COLOURS[0]!;
export const WARNING = COLOURS[3]!;

export const coloursFor = (domain: readonly string[]) => ({ domain, range: COLOURS });

export function legend(names: readonly string[]): HTMLElement {
  const entries = names.map((name, at) =>
    element('li', {}, element('i', { style: `background:${COLOURS[at % COLOURS.length]}` }), name),
  );
  return element('ul', { class: 'legend' }, ...entries);
}

/** A chart that is drawn again for each width that it is given, so that its text keeps its size. */
export function chart(
  caption: string,
  optionsFor: (width: number) => Plot.PlotOptions,
  ...above: Child[]
): HTMLElement {
  const holder = element('div', { class: 'chart' });
  let drawnWidth = 0;
  new ResizeObserver(([entry]) => {
    const width = Math.floor(entry!.contentRect.width);
    if (width === drawnWidth || width === 0) return;
    drawnWidth = width;
    // Drawing changes the holder's height, which an observer may not do while it is being told.
    requestAnimationFrame(() => {
      const style = { fontSize: '12px', background: 'none' };
      holder.replaceChildren(Plot.plot({ width, ariaLabel: caption, style, ...optionsFor(width) }));
    });
  }).observe(holder);
  return element('figure', {}, element('figcaption', {}, caption), ...above, holder);
}

/** As many of the names as there is room to print along an axis. */
export function thinned(names: readonly string[], width: number): string[] {
  const stride = 2 ** Math.max(0, Math.ceil(Math.log2((36 * names.length) / width)));
  return names.filter((_, at) => at % stride === 0);
}

export const nodeAxis = (names: readonly string[], width: number) => ({
  domain: names,
  ticks: thinned(names, width),
  label: null,
  padding: names.length > 32 ? 0.1 : 0.3,
  round: false,
});
