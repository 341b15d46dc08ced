import type { WebSocket } from 'ws';
import { fatTree, formatCount, type Log, type Result, type RunRequest } from '@floe/machine';
import { Channel } from '../wire/channel.ts';
import { toLauncherSchema, type Hello } from '../wire/frames.ts';
import type { Route } from '../wire/listener.ts';
import { ClusterRun } from './cluster-run.ts';
import type { Peer } from './peer.ts';

export interface LauncherOptions {
  nodes: number;
  /** Whether the daemons stay for job after job. */
  standing: boolean;
  log: Log;
  /** Called whenever the last missing daemon has joined. */
  whole?: () => void;
  /** Called whenever a daemon joins or leaves. */
  changed?: () => void;
}

/** The far end of every daemon's control connection. Shared data never passes through it. */
export class Launcher {
  readonly members: readonly string[];
  private readonly peers = new Map<string, Peer>();
  private run: ClusterRun | undefined;

  constructor(private readonly options: LauncherOptions) {
    this.members = fatTree(options.nodes).members;
  }

  get absent(): string[] {
    return this.members.filter((member) => !this.peers.has(member));
  }

  get nodes(): number {
    return this.options.nodes;
  }

  /** The run whose program has started, and not yet ended. */
  get running(): ClusterRun | undefined {
    return this.run?.running ? this.run : undefined;
  }

  route({ pathname, searchParams }: URL): Route {
    const { run } = this;
    const node = searchParams.get('node') ?? '';
    if (pathname === '/join') return (socket) => this.admit(socket);
    if (pathname === '/signals' && run && this.peers.has(node))
      return (socket) => run.addSignaller(node, socket);
    return { status: 404, reason: 'no such path' };
  }

  /** Runs one job at a time. A smaller machine uses some of the daemons, since its names are among ours. */
  async execute(request: RunRequest): Promise<Result> {
    const { standing, log } = this.options;
    this.run = new ClusterRun(request, this.peers, standing, log);
    try {
      return await this.run.execute();
    } finally {
      this.run = undefined;
    }
  }

  /** A process has ended. If it had joined, the end of its connection tells us that as well. */
  died(names: readonly string[], cause: string): void {
    if (!names.some((name) => this.peers.has(name))) this.run?.lose(names, cause);
  }

  private admit(socket: WebSocket): void {
    let peer: Peer | undefined;
    const channel: Peer['channel'] = new Channel(socket, toLauncherSchema, {
      receive: (frame) => {
        if (peer && frame.type !== 'hello') this.run?.receive(peer, frame);
        else if (!peer && frame.type === 'hello') peer = this.welcome(frame, channel);
        else channel.refuse('a daemon must say hello first, and once');
      },
      closed: (reason) => peer && this.farewell(peer, reason),
    });
    channel.expectGreeting();
  }

  private welcome(hello: Hello, channel: Peer['channel']): Peer | undefined {
    const { log, whole, changed } = this.options;
    // The holder of a name may be this daemon's own old connection, which a ping will show to be dead.
    for (const name of hello.names) this.peers.get(name)?.channel.ping();
    const objection = hello.names
      .map((name) => this.objectionTo(name, hello))
      .find((reason) => reason !== undefined);
    if (objection !== undefined) {
      log.warn({ reason: objection }, 'daemon refused');
      return void channel.refuse(
        objection,
        hello.names.some((name) => this.peers.has(name)),
      );
    }
    const peer = { ...hello, channel };
    for (const name of peer.names) this.peers.set(name, peer);
    channel.send({ type: 'welcome' });
    log.info({ members: peer.names, process: peer.pid, address: peer.address }, 'joined');
    this.run?.enlist();
    changed?.();
    if (this.absent.length === 0) whole?.();
    return peer;
  }

  private objectionTo(name: string, { address }: Hello): string | undefined {
    if (this.peers.has(name)) return `the name ${name} is taken`;
    const role = address === null ? 'node' : 'router';
    const names = this.members.filter((member) => member.startsWith(role[0]!));
    if (names.includes(name)) return undefined;
    return `this cluster has ${formatCount(names.length, role)}, ${names[0]} to ${names.at(-1)}, and no ${name}`;
  }

  private farewell(peer: Peer, reason: string): void {
    for (const name of peer.names) this.peers.delete(name);
    if (this.options.standing) this.options.log.warn({ members: peer.names, reason }, 'left');
    this.run?.left(peer, reason);
    this.options.changed?.();
  }
}
