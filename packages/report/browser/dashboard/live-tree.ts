import type { Glimpse, LinkPlan } from '@floe/machine';
import { element, shape } from '../dom.ts';
import { count } from '../format.ts';
import { layOut } from '../tree-layout.ts';
import { STATES } from './states.ts';
import { setText } from './widgets.ts';

const ROW_HEIGHT = 110;
const MARGIN = 38;
const LEAST_NODE_WIDTH = 38;
const STEPS: Record<string, number> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

export interface TreeState {
  glimpse: Glimpse | null;
  packetsPerSecond: Record<string, number>;
  absent: string[];
}

interface Part {
  kind: 'link' | 'router' | 'node';
  name: string;
  /** The members without which it carries nothing. */
  needs: string[];
  group: SVGGElement;
}

/** The fat tree, whose links and routers are buttons. It is one stop for Tab, and arrows move within it. */
export class LiveTree {
  readonly root = element('div', { class: 'scroll' });
  private parts: Part[] = [];
  private broken = new Set<string | null>();
  /** Widths go by the job's highest rate so far, so that a stalled machine's probes look thin. */
  private peak = 1;

  constructor(private readonly act: (action: 'break' | 'mend', target: string) => void) {}

  build(links: readonly LinkPlan[]): void {
    const places = layOut(links);
    const members = [...places.values()];
    const rows = Math.max(...members.map(({ row }) => row));
    const pointOf = (name: string) => {
      const { x, row } = places.get(name)!;
      return { x: `${100 * x}%`, y: MARGIN + ROW_HEIGHT * (rows - row) };
    };
    const part = (kind: Part['kind'], name: string, needs: string[], ...shapes: Node[]): Part => ({
      kind,
      name,
      needs,
      group: shape('g', { class: kind }, shape('title', {}), ...shapes),
    });
    const wires = links.map(({ name, lower, upper }) => {
      const [from, to] = [pointOf(lower.name), pointOf(upper.name)];
      const ends = { x1: from.x, y1: from.y, x2: to.x, y2: to.y };
      const lines = ['halo', 'body'].map((style) => shape('line', { ...ends, class: style }));
      return part('link', name, [lower.name, upper.name], ...lines);
    });
    const boxes = members.map(({ name, row }) => {
      const square = (side: number, style: string) =>
        shape('rect', {
          x: -side / 2,
          y: -side / 2,
          width: side,
          height: side,
          rx: 4,
          class: style,
        });
      const figure =
        row === 0
          ? [shape('circle', { r: 11, class: 'body' })]
          : [square(34, 'halo'), square(20, 'body')];
      const label = shape('text', { y: row === 0 ? 28 : -20 }, name);
      const placed = shape('svg', pointOf(name), ...figure, label);
      return part(row === 0 ? 'node' : 'router', name, [name], placed);
    });
    this.parts = [...wires, ...boxes];
    this.makeButtons(this.parts.filter(({ kind }) => kind !== 'node'));
    const picture = shape(
      'svg',
      {
        class: 'tree',
        role: 'group',
        'aria-label': 'The fat tree',
        height: 2 * MARGIN + ROW_HEIGHT * rows,
      },
      ...this.parts.map(({ group }) => group),
    );
    picture.style.minWidth = `${LEAST_NODE_WIDTH * links.filter(({ leaf }) => leaf).length}px`;
    this.root.replaceChildren(picture);
  }

  show({ glimpse, packetsPerSecond, absent }: TreeState): void {
    this.broken = new Set(glimpse?.faults.map(({ target }) => target));
    const down = new Set([...absent, ...(glimpse?.down ?? [])]);
    const states = new Map(glimpse?.nodes.map(({ name, state }) => [name, STATES[state]]));
    this.peak = Math.max(glimpse ? this.peak : 1, ...Object.values(packetsPerSecond));
    for (const { kind, name, needs, group } of this.parts) {
      const isBroken = this.broken.has(name);
      const isDown = needs.some((member) => down.has(member) || this.broken.has(member));
      const rate = isBroken || isDown ? 0 : (packetsPerSecond[name] ?? 0);
      const busy = kind === 'link' ? `${count(rate)} packets a second` : states.get(name)?.text;
      const state = isBroken ? 'broken' : isDown ? 'down' : glimpse ? (busy ?? 'up') : 'idle';
      setText(group.firstElementChild!, `${name}: ${state}`);
      group.classList.toggle('broken', isBroken);
      group.classList.toggle('down', isDown);
      group.classList.toggle('busy', rate > 0);
      group.style.setProperty('--load', String(rate / this.peak));
      group.style.setProperty('--state', states.get(name)?.colour ?? 'var(--faint)');
      if (kind === 'node') continue;
      group.setAttribute('aria-label', `${isBroken ? 'Mend' : 'Break'} ${kind} ${name}`);
      group.setAttribute('aria-disabled', String(!glimpse));
    }
  }

  private makeButtons(buttons: readonly Part[]): void {
    buttons.forEach(({ name, group }, at) => {
      const press = () => {
        if (group.ariaDisabled !== 'true') this.act(this.broken.has(name) ? 'mend' : 'break', name);
      };
      group.setAttribute('role', 'button');
      group.tabIndex = at === 0 ? 0 : -1;
      group.onclick = press;
      group.onfocus = () => {
        for (const other of buttons) other.group.tabIndex = other.group === group ? 0 : -1;
      };
      group.onkeydown = (event) => {
        const step = STEPS[event.key];
        if (step) buttons.at((at + step) % buttons.length)!.group.focus();
        else if (event.key !== 'Enter' && event.key !== ' ') return;
        else if (!event.repeat) press();
        event.preventDefault();
      };
    });
  }
}
