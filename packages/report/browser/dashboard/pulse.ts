import type { RunningJob } from '@floe/machine';
import { element, shape } from '../dom.ts';
import { count, sum } from '../format.ts';

const SPAN_MS = 60_000;
/** Nodes report ten times a second, so a shorter step would show noise. */
const SHORTEST_STEP_MS = 400;

interface Step {
  fromMs: number;
  toMs: number;
  perSecond: number;
  faulty: boolean;
}

/** The last minute's progress, in which an outage and the recovery from it show. */
export class Pulse {
  private readonly caption = element('figcaption', {});
  private readonly picture = shape('svg', { class: 'pulse', 'aria-hidden': 'true' });
  readonly root = element('figure', {}, this.caption, this.picture);
  private steps: Step[] = [];
  private last: { job: number; atMs: number; work: number } | undefined;

  show(job: RunningJob | null): void {
    if (!job?.glimpse || job.id !== this.last?.job) [this.steps, this.last] = [[], undefined];
    this.root.hidden = !job?.glimpse;
    if (!job?.glimpse) return;
    const { elapsedMs: toMs, nodes, faults, unit } = job.glimpse;
    const work = sum(nodes.map((node) => node.work));
    if (this.last) {
      const fromMs = this.last.atMs;
      if (toMs - fromMs < SHORTEST_STEP_MS) return;
      const perSecond = (1000 * Math.max(0, work - this.last.work)) / (toMs - fromMs);
      this.steps.push({ fromMs, toMs, perSecond, faulty: faults.length > 0 });
    }
    this.last = { job: job.id, atMs: toMs, work };
    this.draw(Math.max(0, toMs - SPAN_MS), unit[1]);
  }

  private draw(startMs: number, units: string): void {
    const steps = (this.steps = this.steps.filter(({ fromMs }) => fromMs >= startMs));
    const most = Math.max(1, ...steps.map(({ perSecond }) => perSecond));
    const bar = ({ fromMs, toMs }: Step, share: number, style: string) =>
      shape('rect', {
        class: style,
        x: `${(100 * (fromMs - startMs)) / SPAN_MS}%`,
        width: `${(100 * (toMs - fromMs)) / SPAN_MS}%`,
        y: `${100 * (1 - share)}%`,
        height: `${100 * share}%`,
      });
    const now = steps.at(-1);
    this.caption.textContent = `The ${units} of each second, over a minute of wall time${now ? `: now ${count(now.perSecond)}` : ''}`;
    this.picture.replaceChildren(
      ...steps.flatMap((step) => (step.faulty ? bar(step, 1, 'faulty') : [])),
      ...steps.map((step) => bar(step, step.perSecond / most, 'served')),
    );
  }
}
