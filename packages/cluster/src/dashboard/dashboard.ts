import { EventEmitter, once } from 'node:events';
import type { WebSocket } from 'ws';
import {
  InputError,
  VERSION,
  type DashboardView,
  type Log,
  type Menu,
  type Order,
  type Result,
} from '@floe/machine';
import type { Launcher } from '../launcher/launcher.ts';
import type { Page } from '../wire/listener.ts';
import { JobBoard } from './job-board.ts';
import { TrafficMeter } from './traffic-meter.ts';
import { Viewer, type Wish } from './viewer.ts';

const REFRESH_MS = 500;
/** Changes that come together are sent together. */
const GATHERING_MS = 20;
const FAREWELL_PATIENCE_MS = 5000;

/** The HTML, which this package does not know how to make. */
export interface DashboardPages {
  page(): string;
  report(result: Result): string;
}

export interface DashboardOptions {
  launcher: Launcher;
  token: string;
  log: Log;
  pages: DashboardPages;
  /** Given if pages may start jobs. `start` returns once the job is in the queue. */
  orders?: { menu: Menu; start(order: Order): Promise<void> };
}

/** The launcher's side of the dashboard. It has a timer only while a page is watching a job. */
export class Dashboard {
  readonly board = new JobBoard(() => this.changed());
  private readonly viewers = new Set<Viewer>();
  private readonly comings = new EventEmitter<{ arrived: []; deserted: [] }>();
  private meter: TrafficMeter | undefined;
  private refresh: NodeJS.Timeout | undefined;
  private gathering: NodeJS.Timeout | undefined;

  constructor(private readonly options: DashboardOptions) {}

  /** It holds nothing of the machine or its jobs, and so needs no token. */
  get page(): Page {
    const page = { status: 200, type: 'text/html; charset=utf-8', body: this.options.pages.page() };
    return { needsToken: false, render: () => Promise.resolve(page) };
  }

  accept(socket: WebSocket): void {
    const { launcher, token, log, orders } = this.options;
    const viewer: Viewer = new Viewer(socket, token, {
      admitted: () => {
        const menu = orders?.menu ?? null;
        viewer.send({ type: 'welcome', version: VERSION, nodes: launcher.nodes, menu });
        this.viewers.add(viewer);
        this.comings.emit('arrived');
        this.changed();
      },
      refused: (reason) => log.warn({ reason }, 'page refused'),
      wishes: (wish) =>
        void this.grant(wish, viewer).catch((error: Error) => {
          if (!(error instanceof InputError)) log.error({ err: error }, 'a page was not served');
          viewer.send({ type: 'refusal', of: wish.type, reason: error.message });
        }),
      left: () => {
        this.viewers.delete(viewer);
        if (this.viewers.size === 0) this.comings.emit('deserted');
      },
    });
  }

  /** Something that the pages show is no longer so. */
  changed(): void {
    if (this.viewers.size > 0) this.gathering ??= setTimeout(() => this.show(), GATHERING_MS);
  }

  /** Returns when a page opens, at the signal, or when patience runs out. */
  async opened(signal: AbortSignal, patienceMs: number): Promise<void> {
    const impatience = setTimeout(() => this.comings.emit('arrived'), patienceMs);
    await once(this.comings, 'arrived', { signal }).catch(() => {});
    clearTimeout(impatience);
  }

  /** Leaves each page the last report, which it could not ask for later. */
  async farewell(): Promise<void> {
    if (this.viewers.size === 0) return;
    this.show();
    const [last] = this.board.finished;
    for (const viewer of this.viewers) {
      if (last?.hasReport) this.sendReport(last.id, viewer);
      viewer.send({ type: 'farewell' });
      viewer.close();
    }
    const signal = AbortSignal.timeout(FAREWELL_PATIENCE_MS);
    await once(this.comings, 'deserted', { signal }).catch(() => {});
  }

  private async grant(wish: Wish, viewer: Viewer): Promise<void> {
    const { launcher, log, orders } = this.options;
    switch (wish.type) {
      case 'start':
        if (!orders) throw new InputError('this launcher runs one job only');
        await orders.start(wish.order);
        return viewer.send({ type: 'queued' });
      case 'cancel':
        return this.board.cancel(wish.job);
      case 'report':
        return this.sendReport(wish.job, viewer);
      case 'break':
      case 'mend': {
        // A click that comes late must not strike the job that follows.
        const run = this.board.running?.id === wish.job ? launcher.running : undefined;
        if (!run) throw new InputError(`job ${wish.job} is not running`);
        run.live[wish.type](wish.target);
        log.info({ [wish.type]: wish.target }, 'asked by a page');
        return this.changed();
      }
    }
  }

  private sendReport(job: number, viewer: Viewer): void {
    const json = this.board.resultOf(job);
    if (json === undefined) throw new InputError(`the report of job ${job} is no longer kept`);
    const html = this.options.pages.report(JSON.parse(json) as Result);
    viewer.send({ type: 'report', job, html, json });
  }

  private show(): void {
    clearTimeout(this.gathering);
    this.gathering = undefined;
    const view = this.view();
    const nodes = view.running?.nodes ?? this.options.launcher.nodes;
    for (const viewer of this.viewers) viewer.show(view, nodes);
    if (view.running) this.refresh ??= setTimeout(() => this.measure(), REFRESH_MS).unref();
  }

  private measure(): void {
    const run = this.viewers.size > 0 ? this.options.launcher.running : undefined;
    this.refresh = undefined;
    if (this.meter?.run !== run) this.meter = run && new TrafficMeter(run);
    this.meter?.sample();
    this.changed();
  }

  private view(): DashboardView {
    const { absent, running: run } = this.options.launcher;
    const { running, waiting, finished } = this.board;
    const live = {
      glimpse: run?.live.glimpse() ?? null,
      packetsPerSecond: run && this.meter?.run === run ? this.meter.packetsPerSecond : {},
    };
    return { absent, running: running ? { ...running, ...live } : null, waiting, finished };
  }
}
