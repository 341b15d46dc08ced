import type { WebSocket } from 'ws';
import {
  fatTree,
  type Command,
  type Endpoint,
  type Job,
  type LinkPlan,
  type Log,
  type Member,
  type Notice,
} from '@floe/machine';
import { dial } from '../wire/dial.ts';
import type { Refusal } from '../wire/listener.ts';
import { MAX_LINK_FRAME_BYTES, SocketWire } from '../wire/socket-wire.ts';
import type { Role } from './role.ts';

export interface HostedRunOptions {
  id: string;
  job: Job;
  names: readonly string[];
  role: Role;
  token: string;
  log: Log;
  notify: (member: string, notice: Notice) => void;
}

/** One daemon's share of a run: its members, and their ends of the links. */
export class HostedRun {
  private readonly members = new Map<string, Member>();
  private readonly links: readonly LinkPlan[];
  private readonly sockets = new Map<Endpoint, WebSocket>();
  /** Members that are loaded, and wait for the links before they say so. */
  private readonly loaded = new Set<string>();
  private unplugged: number;
  private closed = false;

  constructor(private readonly options: HostedRunOptions) {
    const { job, names, role } = options;
    const topology = fatTree(job.config.nodes);
    this.links = topology.links;
    this.unplugged = this.links
      .flatMap(({ lower, upper }) => [lower, upper])
      .filter(({ name }) => names.includes(name)).length;
    for (const name of names) {
      this.members.set(
        name,
        role.createMember(name, job, topology, (notice) => this.hear(name, notice)),
      );
    }
  }

  obey(member: string, command: Command): void {
    this.members.get(member)?.obey(command);
  }

  connect(addresses: Readonly<Record<string, string>>): void {
    const { id, token } = this.options;
    for (const link of this.links.filter(({ lower }) => this.members.has(lower.name))) {
      const url = new URL(`/link?run=${id}&link=${link.name}`, addresses[link.upper.name]);
      dial(url, { token, maxFrameBytes: MAX_LINK_FRAME_BYTES }, (socket) =>
        this.plug(link, link.lower, socket),
      ).catch((error: Error) => this.fail(link, link.lower, error.message));
    }
  }

  /** Decides about a link that a neighbour below has dialled. */
  route({ searchParams }: URL): Refusal | ((socket: WebSocket) => void) {
    const link = this.links.find(({ name }) => name === searchParams.get('link'));
    if (
      searchParams.get('run') !== this.options.id ||
      !link ||
      !this.members.has(link.upper.name)
    ) {
      return { status: 404, reason: 'this router has no such link' };
    }
    if (this.sockets.has(link.upper)) return { status: 409, reason: `link ${link.name} is taken` };
    return (socket) => this.plug(link, link.upper, socket);
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const socket of this.sockets.values()) socket.terminate();
    await Promise.all([...this.members.values()].map((member) => member.close()));
  }

  private plug(link: LinkPlan, end: Endpoint, socket: WebSocket): void {
    const port = this.members.get(end.name)!.ports[end.port]!;
    this.sockets.set(end, socket);
    port.attach(new SocketWire(socket, port, this.options.job.config.buffers));
    socket.on('close', () => this.fail(link, end, 'it closed'));
    this.unplugged--;
    this.announceLoaded();
  }

  /** A process that dies takes its links with it, and the launcher should name the process. */
  private fail(link: LinkPlan, end: Endpoint, reason: string): void {
    const failure = {
      kind: 'unreachable',
      message: `link ${link.name} failed: ${reason}`,
    } as const;
    setTimeout(() => this.hear(end.name, { kind: 'failed', failure }), 1000).unref();
  }

  private hear(member: string, notice: Notice): void {
    if (this.closed) return;
    if (notice.kind === 'failed') this.options.log.error({ member, ...notice.failure }, 'failed');
    if (notice.kind === 'report')
      this.options.log.info({ member, ...notice.report.counters }, 'run ends');
    if (notice.kind !== 'loaded') return this.options.notify(member, notice);
    this.loaded.add(member);
    this.announceLoaded();
  }

  private announceLoaded(): void {
    if (this.unplugged > 0) return;
    for (const member of this.loaded) this.options.notify(member, { kind: 'loaded' });
    this.loaded.clear();
  }
}
