import { setTimeout as sleep } from 'node:timers/promises';
import { failureOfMachine, type Log } from '@floe/machine';
import { addressOf, isWildcard } from '../wire/address.ts';
import { Channel, MAX_CONTROL_FRAME_BYTES } from '../wire/channel.ts';
import type { Credentials } from '../wire/credentials.ts';
import { dial, type Refused } from '../wire/dial.ts';
import { toDaemonSchema, type ToDaemon, type ToLauncher } from '../wire/frames.ts';
import { listen, type Listener } from '../wire/listener.ts';
import { MAX_LINK_FRAME_BYTES } from '../wire/socket-wire.ts';
import { collectGarbage } from './collect-garbage.ts';
import { HostedRun } from './hosted-run.ts';
import type { Role } from './role.ts';

const CLOSE_PATIENCE_MS = 3000;

export interface DaemonOptions {
  role: Role;
  names: string[];
  launcher: string;
  log: Log;
  /** Where a router listens for links. By default, the interface by which it reaches the launcher. */
  host?: string | undefined;
  port?: number | undefined;
  /** The host name, with or without a port, that its neighbours should dial. */
  advertise?: string | undefined;
}

/** A node or router process, which hosts its share of one run after another. */
export class Daemon {
  joined = false;
  everJoined = false;
  private channel: Channel<ToDaemon, ToLauncher> | undefined;
  private listener: Listener | undefined;
  private run: HostedRun | undefined;

  constructor(private readonly options: DaemonOptions) {
    process.on('uncaughtException', (error) => this.crashed(error));
  }

  /** Joins the launcher and does as it says. Returns why the connection ended, with nothing left running. */
  async serve(credentials: Credentials): Promise<string> {
    const { role, names, launcher } = this.options;
    let closed!: (reason: string, refusal: Refused | undefined) => void;
    const ended = new Promise<[string, Refused | undefined]>(
      (resolve) => (closed = (...why) => resolve(why)),
    );
    const receive = (frame: ToDaemon) => this.receive(frame, credentials);
    const localAddress = await dial(
      new URL('/join', launcher),
      { ...credentials, maxFrameBytes: MAX_CONTROL_FRAME_BYTES },
      (socket, local) => {
        this.channel = new Channel(socket, toDaemonSchema, { receive, closed });
        return local;
      },
    );
    try {
      const address = role.listens ? await this.acceptLinks(localAddress, credentials) : null;
      this.channel?.send({ type: 'hello', names, pid: process.pid, address });
      const [reason, refusal] = await ended;
      if (refusal) throw refusal;
      return reason;
    } finally {
      this.leave();
      this.listener?.close();
      await this.endRun();
    }
  }

  /** Makes `serve` return. */
  leave(): void {
    this.joined = false;
    this.channel?.cut('this daemon is shutting down');
  }

  private async acceptLinks(localAddress: string, credentials: Credentials): Promise<string> {
    const { host = localAddress, port = 0, advertise, log } = this.options;
    const route = (url: URL) =>
      this.run?.links.route(url) ?? { status: 503, reason: 'no job is running' };
    this.listener = await listen({
      ...credentials,
      host,
      port,
      log,
      route,
      maxFrameBytes: MAX_LINK_FRAME_BYTES,
    });
    const [, name = advertise, ownPort] = /^\[?(.*?)\]?:(\d+)$/.exec(advertise ?? '') ?? [];
    return addressOf(
      name ?? (isWildcard(host) ? localAddress : host),
      Number(ownPort ?? this.listener.port),
      credentials,
    );
  }

  private receive(frame: ToDaemon, credentials: Credentials): void {
    const { log, names, launcher } = this.options;
    const channel = this.channel!;
    switch (frame.type) {
      case 'welcome':
        this.joined = true;
        this.everJoined = true;
        return log.info({ launcher, members: names }, 'joined');
      case 'prepare':
        log.info({ run: frame.run, program: frame.job.program.name }, 'run begins');
        this.run = new HostedRun({
          ...this.options,
          credentials,
          id: frame.run,
          job: frame.job,
          notify: (member, notice) => channel.send({ type: 'notice', member, notice }),
        });
        return channel.send({ type: 'prepared' });
      case 'connect':
        return this.run?.links.update(frame.addresses, frame.cut);
      case 'command':
        return this.run?.obey(frame.member, frame.command);
      case 'maintain': {
        const answer = this.run?.maintain(frame.member, frame.operation);
        return answer && channel.send({ type: 'maintained', id: frame.id, answer });
      }
      case 'crash':
        log.warn('crashing, as a fault requires');
        this.run?.reportAll();
        return channel.send({ type: 'ended' }, () => process.kill(process.pid, 'SIGKILL'));
      case 'end':
        return void this.endRun().then(() => {
          setImmediate(collectGarbage);
          channel.send({ type: 'ended' });
        });
    }
  }

  /** A thread that is inside a system call cannot be stopped, and only the process's end will do. */
  private async endRun(): Promise<void> {
    const { run } = this;
    this.run = undefined;
    const stuck = await Promise.race([
      run?.close(),
      sleep(CLOSE_PATIENCE_MS, true, { ref: false }),
    ]);
    if (!stuck) return;
    this.options.log.error("the program's thread will not stop");
    process.kill(process.pid, 'SIGKILL');
  }

  private crashed(error: unknown): void {
    const [member = ''] = this.options.names;
    this.options.log.error({ err: error }, 'uncaught exception');
    this.channel?.send({
      type: 'notice',
      member,
      notice: { kind: 'failed', failure: failureOfMachine(member, error) },
    });
  }
}
