import { randomUUID } from 'node:crypto';
import type { WebSocket } from 'ws';
import {
  listed,
  NO_OUTAGES,
  Supervisor,
  type Answer,
  type Job,
  type LiveRun,
  type Log,
  type Operation,
  type Outages,
  type Result,
  type RunRequest,
} from '@floe/machine';
import type { ToLauncher } from '../wire/frames.ts';
import { MaintenanceCalls } from './maintenance-calls.ts';
import type { Peer } from './peer.ts';

const ENDING_PATIENCE_MS = 5000;

/** One job on the daemons: tells them of it, carries the supervisor's commands, and inflicts outages. */
export class ClusterRun {
  private readonly id = randomUUID();
  private readonly supervisor: Supervisor;
  private readonly members: readonly string[];
  /** The daemons that have been told of the job, and how far each has got. */
  private readonly stages = new Map<Peer, 'preparing' | 'prepared' | 'crashing' | 'ending'>();
  private readonly signallers = new Map<string, WebSocket>();
  private readonly maintenance = new MaintenanceCalls();
  private outages = NO_OUTAGES;
  private allEnded: (() => void) | undefined;

  /** If `standing`, daemons restart by themselves, and so a router that dies may come back. */
  constructor(
    private readonly request: RunRequest,
    private readonly peers: ReadonlyMap<string, Peer>,
    private readonly standing: boolean,
    private readonly log: Log,
  ) {
    this.supervisor = new Supervisor(request, {
      send: (member, command) =>
        this.inRun(member)?.channel.send({ type: 'command', member, command }),
      inflict: (outages) => this.inflict(outages),
    });
    this.members = this.supervisor.topology.members;
  }

  get job(): Job {
    return this.request.job;
  }

  get live(): LiveRun {
    return this.supervisor.live;
  }

  get running(): boolean {
    return this.supervisor.running;
  }

  /** Returns once every daemon is ready for another job. */
  async execute(): Promise<Result> {
    this.enlist();
    const impatience = this.standing
      ? setTimeout(() => this.giveUpOnAbsent(), this.request.job.config.unreachableAfterMs)
      : undefined;
    const result = await this.supervisor.result;
    clearTimeout(impatience);
    await this.end();
    return result;
  }

  /** Tells each daemon that has joined, unless a fault says that it is still down. */
  enlist(): void {
    if (this.supervisor.ending) return;
    for (const member of this.members) {
      const peer = this.peers.get(member);
      if (!peer || this.stages.has(peer) || this.isCrashed(peer)) continue;
      this.stages.set(peer, 'preparing');
      for (const name of peer.names) this.supervisor.pids.set(name, peer.pid);
      peer.channel.send({ type: 'prepare', run: this.id, job: this.request.job });
    }
  }

  receive(peer: Peer, frame: ToLauncher): void {
    const stage = this.stages.get(peer);
    if (frame.type === 'notice' && stage && this.membersOn(peer).includes(frame.member)) {
      this.supervisor.hear(frame.member, frame.notice);
    } else if (frame.type === 'maintained') {
      this.maintenance.answered(frame.id, frame.answer);
    } else if (frame.type === 'prepared' && stage === 'preparing') {
      this.stages.set(peer, 'prepared');
      if (this.supervisor.running)
        for (const member of this.membersOn(peer)) this.supervisor.readmit(member);
      this.connect();
      if (this.isCrashed(peer)) this.crash(peer);
    } else if (frame.type === 'ended' && stage === 'ending') {
      this.dismiss(peer);
    }
  }

  left(peer: Peer, reason: string): void {
    const stage = this.stages.get(peer);
    if (!stage) return;
    this.dismiss(peer);
    const members = this.membersOn(peer);
    const expected = stage === 'crashing';
    if (peer.address !== null && this.supervisor.running && (expected || this.standing)) {
      this.supervisor.release(members);
      this.connect();
    } else {
      this.lose(
        members,
        expected ? 'a fault crashed it' : `its process (${peer.pid}) died or hung up (${reason})`,
      );
    }
  }

  lose(members: readonly string[], cause: string): void {
    if (!this.supervisor.ending) this.log.error({ members, cause }, 'process lost');
    this.supervisor.lose(members, cause);
  }

  /** Gives nothing if the router is not there to answer. */
  async maintain(router: string, operation: Operation): Promise<Answer | undefined> {
    const peer = this.running ? this.inRun(router) : undefined;
    return peer && (await this.maintenance.call(peer, router, operation));
  }

  addSignaller(node: string, socket: WebSocket): void {
    socket.on('error', () => socket.terminate());
    this.signallers.get(node)?.terminate();
    this.signallers.set(node, socket);
  }

  private inflict(outages: Outages): void {
    const before = this.outages;
    this.outages = outages;
    if (!this.supervisor.ending)
      this.log.info(
        { links: [...outages.links], paused: [...outages.paused], crashed: [...outages.crashed] },
        'outages',
      );
    for (const [node, socket] of this.signallers) {
      // A stopped daemon could not obey an order to crash.
      const stopped = ({ paused, crashed }: Outages) => paused.has(node) && !crashed.has(node);
      if (stopped(outages) !== stopped(before)) socket.send(stopped(outages) ? 'stop' : 'continue');
    }
    for (const [peer, stage] of this.stages)
      if (stage === 'prepared' && this.isCrashed(peer)) this.crash(peer);
    this.enlist();
    if (String([...outages.links]) !== String([...before.links])) this.connect();
  }

  private crash(peer: Peer): void {
    this.stages.set(peer, 'crashing');
    peer.channel.send({ type: 'crash' });
  }

  private connect(): void {
    const ready = [...this.stages].flatMap(([peer, stage]) => (stage === 'prepared' ? peer : []));
    const allReady = ready.flatMap((peer) => this.membersOn(peer)).length === this.members.length;
    if (this.supervisor.ending || !(this.supervisor.running || allReady)) return;
    const addresses = Object.fromEntries(
      ready.flatMap(({ names, address }) =>
        address ? names.map((name) => [name, address] as const) : [],
      ),
    );
    for (const { channel } of ready)
      channel.send({ type: 'connect', addresses, cut: [...this.outages.links] });
  }

  private giveUpOnAbsent(): void {
    const absent = this.members.filter((member) => !this.peers.has(member));
    if (absent.length === 0 || this.supervisor.running) return;
    const message = `${listed(absent, 'and')} ${absent.length > 1 ? 'have' : 'has'} not joined the cluster.`;
    this.supervisor.end({ kind: 'unreachable', message });
  }

  /** A daemon that does not confirm is cut off, so that it can come back only by joining afresh. */
  private async end(): Promise<void> {
    for (const socket of this.signallers.values()) socket.terminate();
    if (!this.standing || this.stages.size === 0) return;
    for (const [peer, stage] of this.stages) {
      if (stage === 'crashing') continue;
      this.stages.set(peer, 'ending');
      peer.channel.send({ type: 'end' });
    }
    const impatience = setTimeout(() => {
      for (const { channel } of this.stages.keys()) channel.cut('it did not finish with its job');
    }, ENDING_PATIENCE_MS);
    await new Promise<void>((resolve) => (this.allEnded = resolve));
    clearTimeout(impatience);
  }

  private dismiss(peer: Peer): void {
    this.stages.delete(peer);
    this.maintenance.left(peer);
    if (this.stages.size === 0) this.allEnded?.();
  }

  private inRun(member: string): Peer | undefined {
    const peer = this.peers.get(member);
    return peer && this.stages.get(peer) === 'prepared' ? peer : undefined;
  }

  private membersOn(peer: Peer): string[] {
    return peer.names.filter((name) => this.members.includes(name));
  }

  private isCrashed(peer: Peer): boolean {
    return peer.names.some((name) => this.outages.crashed.has(name));
  }
}
