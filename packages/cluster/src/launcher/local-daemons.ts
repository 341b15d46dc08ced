import { spawn, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { fatTree, type Config } from '@floe/machine';

const EXIT_PATIENCE_MS = 1000;

/** So that `node --cpu-prof bin/floe.js` profiles every process. Debuggers would fight for a port. */
const NODE_FLAGS = process.execArgv.filter((flag) => !flag.startsWith('--inspect'));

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
  logFolder: string;
  exited: (names: string[], cause: string) => void;
}

/** Daemons that are child processes. Each also ends by itself when its control connection does. */
export class LocalDaemons {
  private readonly children = new Map<ChildProcess, Promise<void>>();

  constructor(private readonly options: LocalOptions) {}

  start({ role, names }: Placement): void {
    const { launcher, token, logFolder, exited } = this.options;
    const entry = fileURLToPath(new URL(`./${role}.js`, import.meta.url));
    const child = spawn(
      process.execPath,
      [...NODE_FLAGS, entry, '--name', names.join(','), '--join', launcher, '--logs', logFolder],
      {
        // Anyone can read a process's arguments, but only its owner can read its environment.
        env: { ...process.env, FLOE_TOKEN: token },
        stdio: ['ignore', 'ignore', 'inherit'],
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
    this.children.set(
      child,
      ended.then((cause) => {
        this.children.delete(child);
        exited(names, cause);
      }),
    );
  }

  /** Returns once every process has gone. */
  async stop(): Promise<void> {
    const impatience = setTimeout(() => {
      for (const child of this.children.keys()) child.kill('SIGKILL');
    }, EXIT_PATIENCE_MS);
    await Promise.all(this.children.values());
    clearTimeout(impatience);
  }
}
