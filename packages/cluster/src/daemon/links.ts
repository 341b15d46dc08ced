import type { WebSocket } from 'ws';
import type { Endpoint, LinkPlan, Log, Member, Timer } from '@floe/machine';
import type { Credentials } from '../wire/credentials.ts';
import { dial } from '../wire/dial.ts';
import type { Route } from '../wire/listener.ts';
import { MAX_LINK_FRAME_BYTES, SocketWire } from '../wire/socket-wire.ts';

const FIRST_RETRY_MS = 10;
const LONGEST_RETRY_MS = 250;
const ATTEMPTS_BEFORE_WARNING = 8;

export interface LinksOptions {
  run: string;
  plans: readonly LinkPlan[];
  members: ReadonlyMap<string, Member>;
  buffers: number;
  credentials: Credentials;
  timer: Timer;
  log: Log;
  plugged: () => void;
}

/**
 * One daemon's ends of a run's links. The lower end dials, and dials again whenever the socket
 * closes. A new socket is a new link, on which both ends start with all their credits.
 */
export class Links {
  private readonly sockets = new Map<Endpoint, WebSocket>();
  private readonly dialling = new Set<LinkPlan>();
  private readonly ends: number;
  private addresses: Readonly<Record<string, string>> = {};
  private cut: ReadonlySet<string> = new Set();
  private closed = false;

  constructor(private readonly options: LinksOptions) {
    const { plans, members } = options;
    this.ends = plans
      .flatMap(({ lower, upper }) => [lower, upper])
      .filter(({ name }) => members.has(name)).length;
  }

  get allPlugged(): boolean {
    return this.sockets.size === this.ends;
  }

  update(addresses: Readonly<Record<string, string>>, cut: readonly string[]): void {
    this.addresses = addresses;
    this.cut = new Set(cut);
    for (const link of this.options.plans) {
      if (this.cut.has(link.name))
        for (const end of [link.lower, link.upper]) this.unplug(link, end);
      else this.dial(link);
    }
  }

  /** Decides about a link that a neighbour below has dialled. */
  route({ searchParams }: URL): Route {
    const { run, plans, members } = this.options;
    const link = plans.find(({ name }) => name === searchParams.get('link'));
    if (searchParams.get('run') !== run || !link || !members.has(link.upper.name)) {
      return { status: 404, reason: 'this router has no such link' };
    }
    if (this.cut.has(link.name)) return { status: 503, reason: `link ${link.name} is down` };
    if (this.sockets.has(link.upper)) return { status: 409, reason: `link ${link.name} is taken` };
    return (socket) => this.plug(link, link.upper, socket);
  }

  close(): void {
    this.closed = true;
    for (const socket of this.sockets.values()) socket.removeAllListeners('message').terminate();
  }

  private dial(link: LinkPlan, attempt = 0): void {
    const { run, members, credentials, timer, log } = this.options;
    const address = this.addresses[link.upper.name];
    const wanted =
      members.has(link.lower.name) && !this.sockets.has(link.lower) && !this.cut.has(link.name);
    if (!wanted || !address || this.closed || this.dialling.has(link)) return;
    this.dialling.add(link);
    const url = new URL(`/link?run=${run}&link=${link.name}`, address);
    dial(url, { ...credentials, maxFrameBytes: MAX_LINK_FRAME_BYTES }, (socket) => {
      this.dialling.delete(link);
      this.plug(link, link.lower, socket);
    }).catch((error: Error) => {
      this.dialling.delete(link);
      if (attempt === ATTEMPTS_BEFORE_WARNING)
        log.warn({ link: link.name, address, reason: error.message }, 'cannot connect');
      timer.after(Math.min(FIRST_RETRY_MS * 2 ** attempt, LONGEST_RETRY_MS), () =>
        this.dial(link, attempt + 1),
      );
    });
  }

  private plug(link: LinkPlan, end: Endpoint, socket: WebSocket): void {
    const { members, buffers, log, plugged } = this.options;
    if (this.closed || this.cut.has(link.name)) return socket.terminate();
    const port = members.get(end.name)!.ports[end.port]!;
    this.sockets.set(end, socket);
    port.attach(new SocketWire(socket, port, buffers));
    socket.on('close', () => {
      if (this.closed || this.sockets.get(end) !== socket) return;
      this.unplug(link, end);
      this.dial(link);
    });
    log.debug({ link: link.name }, 'link up');
    plugged();
  }

  private unplug(link: LinkPlan, end: Endpoint): void {
    const socket = this.sockets.get(end);
    if (!socket) return;
    this.sockets.delete(end);
    // Frames that were read before the close would bring credits from a link that no longer exists.
    socket.removeAllListeners('message').terminate();
    this.options.members.get(end.name)!.ports[end.port]!.detach();
    this.options.log.info({ link: link.name }, 'link down');
  }
}
