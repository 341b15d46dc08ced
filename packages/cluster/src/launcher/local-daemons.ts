import { spawn, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { fatTree, type Config } from '@floe/machine';

const EXIT_PATIENCE_MS = 1000;
const RESTART_DELAY_MS = 100;

/** So that `node --cpu-prof bin/floe.js` profiles every process. Debuggers would fight for a port. */
const NODE_FLAGS = process.execArgv.filter((flag) => !flag.startsWith('--inspect'));
/** Little that a router allocates lives long, so a larger young generation would only take memory. */
const ROUTER_FLAGS = ['--max-semi-space-size=1'];

/** One process, and the members that it hosts. */
export interface Placement {
  role: 'node' | 'router';
  names: string[];
}

/** Each node has a process. So has each switch, until there are more switches than processes. */
export function placeMembers({
  nodes,
  routerProcesses,
}: Pick<Config, 'nodes' | 'routerProcesses'>): Placement[] {
  const topology = fatTree(nodes);
  const switches = topology.switches.map(({ name }) => name);
  const processes = Math.min(routerProcesses, switches.length);
  const boundary = (index: number) => Math.floor((index * switches.length) / processes);
  return [
    ...topology.nodes.map((name): Placement => ({ role: 'node', names: [name] })),
    ...Array.from({ length: processes }, (_, index): Placement => ({
      role: 'router',
      names: switches.slice(boundary(index), boundary(index + 1)),
    })),
  ];
}

export interface LocalOptions {
  launcher: string;
  token: string;
  /** Without one, the daemons log to our standard output. */
  logFolder?: string;
  /** Whether a daemon of this role is started again when it dies. */
  restarts: (role: Placement['role']) => boolean;
  /** Called for one that has died and will not be. */
  failed: (names: string[], cause: string) => void;
}

/** Daemons that are child processes. Each also ends by itself when its control connection does. */
export class LocalDaemons {
  private readonly children = new Map<ChildProcess, Promise<void>>();
  private stopping = false;

  constructor(private readonly options: LocalOptions) {}

  start(placement: Placement): void {
    if (this.stopping) return;
    const { role, names } = placement;
    const { launcher, token, logFolder, restarts, failed } = this.options;
    const entry = fileURLToPath(new URL(`./${role}.js`, import.meta.url));
    const words = [
      '--name',
      names.join(','),
      '--join',
      launcher,
      ...(logFolder ? ['--logs', logFolder] : []),
    ];
    const child = spawn(
      process.execPath,
      [...NODE_FLAGS, ...(role === 'router' ? ROUTER_FLAGS : []), entry, ...words],
      {
        // Anyone can read a process's arguments, but only its owner can read its environment.
        env: { ...process.env, FLOE_TOKEN: token },
        stdio: ['ignore', logFolder ? 'ignore' : 'inherit', 'inherit'],
      },
    );
    const ended = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(`its process could not start (${error.message})`));
      child.on('exit', (code, signal) =>
        resolve(
          `its process (${child.pid}) ${signal ? `was killed by ${signal}` : `exited with status ${code}`}`,
        ),
      );
    });
    const buried = ended.then((cause) => {
      this.children.delete(child);
      if (restarts(role)) setTimeout(() => this.start(placement), RESTART_DELAY_MS).unref();
      else failed(names, cause);
    });
    this.children.set(child, buried);
  }

  /** Returns once every process has gone. */
  async stop(): Promise<void> {
    this.stopping = true;
    const impatience = setTimeout(() => {
      for (const child of this.children.keys()) child.kill('SIGKILL');
    }, EXIT_PATIENCE_MS);
    await Promise.all(this.children.values());
    clearTimeout(impatience);
  }
}
