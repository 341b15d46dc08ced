import { randomUUID } from 'node:crypto';
import type { WebSocket } from 'ws';
import { listed, Supervisor, type Log, type Result, type RunRequest } from '@floe/machine';
import { Channel, MAX_CONTROL_FRAME_BYTES } from '../wire/channel.ts';
import { toLauncherSchema, type Hello, type ToDaemon, type ToLauncher } from '../wire/frames.ts';
import { listen, type Listener } from '../wire/listener.ts';

/** A daemon that has joined. */
interface Peer extends Hello {
  channel: Channel<ToLauncher, ToDaemon>;
  prepared: boolean;
}

interface Run {
  id: string;
  request: RunRequest;
  supervisor: Supervisor;
  members: string[];
}

/** The far end of every daemon's control connection. Shared data never passes through it. */
export class Launcher {
  private readonly peers = new Map<string, Peer>();
  private listener: Listener | undefined;
  private run: Run | undefined;

  constructor(private readonly log: Log) {}

  /** Returns the address that daemons join. */
  async listen(host: string, token: string): Promise<string> {
    const route = ({ pathname }: URL) =>
      pathname === '/join'
        ? (socket: WebSocket) => this.admit(socket)
        : { status: 404, reason: 'no such path' };
    this.listener = await listen({
      host,
      port: 0,
      token,
      log: this.log,
      route,
      maxFrameBytes: MAX_CONTROL_FRAME_BYTES,
    });
    return `ws://${host}:${this.listener.port}`;
  }

  /** Runs a job on its daemons, each from the moment that it has joined. */
  execute(request: RunRequest): Promise<Result> {
    const supervisor = new Supervisor(request, (member, command) =>
      this.peers.get(member)?.channel.send({ type: 'command', member, command }),
    );
    const { nodes, switches } = supervisor.topology;
    this.run = {
      id: randomUUID(),
      request,
      supervisor,
      members: [...nodes, ...switches.map(({ name }) => name)],
    };
    for (const peer of new Set(this.peers.values())) this.prepare(peer);
    return supervisor.result;
  }

  /** The process that hosted these members has gone. */
  lose(names: readonly string[], cause: string): void {
    if (!this.run?.supervisor.ending) this.log.error({ members: names, cause }, 'process lost');
    const kind = names[0]?.startsWith('n') ? 'node-lost' : 'unreachable';
    this.run?.supervisor.lose(names, {
      kind,
      message: `${listed(names, 'and')} was lost: ${cause}.`,
    });
  }

  close(): void {
    this.listener?.close();
  }

  private admit(socket: WebSocket): void {
    let peer: Peer | undefined;
    const channel: Peer['channel'] = new Channel(socket, toLauncherSchema, {
      receive: (frame) => {
        if (peer) this.receive(peer, frame);
        else if (frame.type === 'hello') peer = this.welcome(frame, channel);
        else channel.close('a daemon must say hello first');
      },
      closed: (reason) => {
        if (peer) this.lose(peer.names, `its process (${peer.pid}) died or hung up (${reason})`);
      },
    });
  }

  private welcome(hello: Hello, channel: Peer['channel']): Peer | undefined {
    const taken = hello.names.find((name) => this.peers.has(name));
    if (taken !== undefined) return void channel.close(`the name ${taken} is taken`);
    const peer = { ...hello, channel, prepared: false };
    for (const name of peer.names) this.peers.set(name, peer);
    this.log.info({ members: peer.names, process: peer.pid }, 'joined');
    this.prepare(peer);
    return peer;
  }

  private prepare(peer: Peer): void {
    if (!this.run) return;
    for (const name of peer.names) this.run.supervisor.pids.set(name, peer.pid);
    peer.channel.send({ type: 'prepare', run: this.run.id, job: this.run.request.job });
  }

  private receive(peer: Peer, frame: ToLauncher): void {
    if (frame.type === 'notice' && peer.names.includes(frame.member)) {
      this.run?.supervisor.hear(frame.member, frame.notice);
    } else if (frame.type === 'prepared') {
      peer.prepared = true;
      if (this.run?.members.every((name) => this.peers.get(name)?.prepared)) this.connect();
    } else {
      peer.channel.close('an unexpected control frame');
    }
  }

  private connect(): void {
    const listening = [...this.peers].flatMap(([name, { address }]) =>
      address ? [[name, address] as const] : [],
    );
    const addresses = Object.fromEntries(listening);
    for (const { channel } of new Set(this.peers.values()))
      channel.send({ type: 'connect', addresses });
  }
}
