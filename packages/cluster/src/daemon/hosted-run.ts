import { fork, type ChildProcess } from 'node:child_process';
import {
  fatTree,
  HostTimer,
  plannedFaults,
  RouterMember,
  type Answer,
  type Command,
  type Job,
  type Log,
  type Member,
  type Notice,
  type Operation,
} from '@floe/machine';
import type { Credentials } from '../wire/credentials.ts';
import { Links } from './links.ts';
import type { Role } from './role.ts';
import type { SignallerOrders } from './signaller-main.ts';

export interface HostedRunOptions {
  id: string;
  job: Job;
  names: readonly string[];
  role: Role;
  launcher: string;
  credentials: Credentials;
  log: Log;
  notify: (member: string, notice: Notice) => void;
}

/** One daemon's share of a run. Nothing of it survives into the next. */
export class HostedRun {
  readonly links: Links;
  private readonly members = new Map<string, Member>();
  private readonly timer = new HostTimer();
  /** Members that are loaded, and wait for the rest of the daemon before they say so. */
  private readonly loaded = new Set<string>();
  private signaller: { child: ChildProcess; ready: boolean } | undefined;
  private closed = false;

  constructor(private readonly options: HostedRunOptions) {
    const { id, job, names, role, credentials, log } = options;
    const { members, timer } = this;
    const topology = fatTree(job.config.nodes);
    for (const name of names.filter((candidate) => topology.members.includes(candidate))) {
      const notify = (notice: Notice) => this.hear(name, notice);
      members.set(name, role.createMember(name, job, { topology, timer, notify }));
    }
    const { buffers } = job.config;
    this.links = new Links({
      run: id,
      plans: topology.links,
      members,
      buffers,
      credentials,
      timer,
      log,
      plugged: () => this.announceLoaded(),
    });
    const pause = plannedFaults(job.config).find(
      ({ kind, node = '' }) => kind === 'node-pause' && members.has(node),
    );
    if (pause) this.startSignaller(pause.node!);
  }

  obey(member: string, command: Command): void {
    this.members.get(member)?.obey(command);
  }

  maintain(router: string, operation: Operation): Answer | undefined {
    const member = this.members.get(router);
    return member instanceof RouterMember ? member.maintenance.perform(operation) : undefined;
  }

  /** Before an injected crash, so that the result can say what the crash destroyed. */
  reportAll(): void {
    for (const member of this.members.values()) member.obey({ kind: 'report', census: true });
  }

  async close(): Promise<void> {
    this.closed = true;
    this.timer.stop();
    this.links.close();
    if (this.signaller?.child.connected) this.signaller.child.disconnect();
    await Promise.all([...this.members.values()].map((member) => member.close()));
  }

  private startSignaller(node: string): void {
    const { launcher, credentials } = this.options;
    const child = fork(new URL('./signaller.js', import.meta.url), {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.signaller = { child, ready: false };
    const orders: SignallerOrders = {
      url: new URL(`/signals?node=${node}`, launcher).href,
      credentials,
    };
    child.send(orders, () => {});
    child.once('message', () => {
      this.signaller = { child, ready: true };
      this.announceLoaded();
    });
  }

  private hear(member: string, notice: Notice): void {
    const { log, notify } = this.options;
    if (this.closed) return;
    if (notice.kind === 'failed') log.error({ member, ...notice.failure }, 'failed');
    if (notice.kind === 'report') log.info({ member, ...notice.report.counters }, 'run ends');
    if (notice.kind !== 'loaded') return notify(member, notice);
    this.loaded.add(member);
    queueMicrotask(() => this.announceLoaded());
  }

  private announceLoaded(): void {
    if (this.closed || !this.links.allPlugged || this.signaller?.ready === false) return;
    for (const member of this.loaded) this.options.notify(member, { kind: 'loaded' });
    this.loaded.clear();
  }
}
