import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { failureOfMachine, openLog, type Log } from '@floe/machine';
import { Channel, MAX_CONTROL_FRAME_BYTES } from '../wire/channel.ts';
import { dial } from '../wire/dial.ts';
import { toDaemonSchema, type ToDaemon, type ToLauncher } from '../wire/frames.ts';
import { listen } from '../wire/listener.ts';
import { MAX_LINK_FRAME_BYTES } from '../wire/socket-wire.ts';
import { HostedRun } from './hosted-run.ts';
import type { Role } from './role.ts';

const LOOPBACK = '127.0.0.1';
const EXIT_PATIENCE_MS = 500;

interface DaemonOptions {
  role: Role;
  names: string[];
  launcher: string;
  token: string;
  log: Log;
}

/** A node or router process. It does what its launcher says, and ends when the launcher goes. */
class Daemon {
  private channel: Channel<ToDaemon, ToLauncher> | undefined;
  private run: HostedRun | undefined;

  constructor(private readonly options: DaemonOptions) {}

  async join(): Promise<void> {
    const { role, names, launcher, token, log } = this.options;
    const address = role.listens ? await this.acceptLinks() : null;
    const receiver = {
      receive: (frame: ToDaemon) => this.receive(frame),
      closed: (reason: string) => void this.exit(reason),
    };
    await dial(
      new URL('/join', launcher),
      { token, maxFrameBytes: MAX_CONTROL_FRAME_BYTES },
      (socket) => {
        this.channel = new Channel(socket, toDaemonSchema, receiver);
        this.channel.send({ type: 'hello', names, pid: process.pid, address });
      },
    );
    log.info({ launcher, members: names }, 'joined');
  }

  crashed(error: unknown): void {
    const [member = ''] = this.options.names;
    this.options.log.error({ err: error }, 'uncaught exception');
    this.channel?.send({
      type: 'notice',
      member,
      notice: { kind: 'failed', failure: failureOfMachine(member, error) },
    });
  }

  async exit(reason: string): Promise<void> {
    this.options.log.info({ reason }, 'exiting');
    // A thread that is inside a system call cannot be stopped, and would hold up an ordinary exit.
    const stuck = await Promise.race([this.run?.close(), sleep(EXIT_PATIENCE_MS, true)]);
    if (stuck) process.kill(process.pid, 'SIGKILL');
    process.exit();
  }

  private async acceptLinks(): Promise<string> {
    const { token, log } = this.options;
    const route = (url: URL) =>
      this.run?.route(url) ?? { status: 503, reason: 'no job is running' };
    const { port } = await listen({
      host: LOOPBACK,
      port: 0,
      token,
      log,
      route,
      maxFrameBytes: MAX_LINK_FRAME_BYTES,
    });
    return `ws://${LOOPBACK}:${port}`;
  }

  private receive(frame: ToDaemon): void {
    switch (frame.type) {
      case 'prepare':
        this.options.log.info({ run: frame.run, program: frame.job.program.name }, 'run begins');
        this.run = new HostedRun({
          ...this.options,
          id: frame.run,
          job: frame.job,
          notify: (member, notice) => this.channel?.send({ type: 'notice', member, notice }),
        });
        return this.channel?.send({ type: 'prepared' });
      case 'connect':
        return this.run?.connect(frame.addresses);
      case 'command':
        return this.run?.obey(frame.member, frame.command);
    }
  }
}

/** The whole life of a process that a launcher has started. */
export async function runDaemon(role: Role): Promise<void> {
  const text = { type: 'string', default: '' } as const;
  const { values } = parseArgs({ options: { name: text, join: text, logs: text } });
  const names = values.name.split(',');
  const token = process.env.FLOE_TOKEN ?? '';
  delete process.env.FLOE_TOKEN;
  const daemon = new Daemon({
    role,
    names,
    launcher: values.join,
    token,
    log: openLog(names[0]!, values.logs),
  });
  // Ctrl-C reaches every process on the terminal, but it is for the launcher to end the run.
  process.on('SIGINT', () => {});
  process.on('uncaughtException', (error) => daemon.crashed(error));
  await daemon.join().catch((error: Error) => daemon.exit(error.message));
}
