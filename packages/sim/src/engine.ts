import { setImmediate } from 'node:timers/promises';
import {
  checkHostMemory,
  failureOfMachine,
  Fifo,
  createNode,
  openLog,
  plannedFaults,
  RouterMember,
  Supervisor,
  type Engine,
  type Member,
  type Notice,
  type Outages,
  type RunRequest,
} from '@floe/machine';
import { Baton } from './baton.ts';
import { Network } from './network.ts';
import { Simulation } from './simulation.ts';

/** How long the simulation keeps the host's event loop from timers, signals and dying threads. */
const SLICE_MS = 10;
const STUCK_THREAD_MS = 5000;
const STEPS_PER_CLOCK_READING = 256;

export const runOnSim: Engine = async (request, logFolder) => {
  checkHostMemory(Array<'thread'>(request.job.config.nodes).fill('thread'), request.job);
  const log = openLog('sim', logFolder);
  log.info({ config: request.job.config }, 'run begins');
  const machine = new SimulatedMachine(request);
  const result = await machine.run();
  log.info({ verdict: result.verdict, error: result.error }, 'run ends');
  return result;
};

/** A whole machine in one process, in which the order of events is a function of the seed. */
class SimulatedMachine {
  private readonly simulation: Simulation;
  private readonly baton: Baton;
  private readonly supervisor: Supervisor;
  private readonly network: Network;
  private readonly members = new Map<string, Member>();
  /** Commands and notices take no modelled time, and go before any event. */
  private readonly control = new Fifo<() => void>();
  private wake: (() => void) | undefined;

  constructor(private readonly request: RunRequest) {
    this.simulation = new Simulation(request.job.config.costs);
    this.baton = new Baton(this.simulation.hash);
    this.supervisor = new Supervisor(request, {
      send: (name, command) => this.post(() => this.members.get(name)?.obey(command)),
      inflict: (outages) => this.post(() => this.inflict(outages)),
      timer: this.simulation.timer,
    });
    this.network = new Network(this.simulation, this.supervisor.topology, request.job.config);
  }

  async run() {
    let over = false;
    const result = this.supervisor.result.finally(() => {
      over = true;
      this.wake?.();
    });
    this.guarded(() => this.assemble());
    for (const isOver = () => over; !isOver();) {
      if (this.guarded(() => this.slice()) === 'idle')
        await new Promise<void>((wake) => (this.wake = wake));
      else await setImmediate();
    }
    // A thread that is inside a system call cannot be stopped, and would hold up an ordinary exit
    // for ever. The caller has this long to save and print the result.
    const lastResort = setTimeout(
      () => process.kill(process.pid, 'SIGKILL'),
      STUCK_THREAD_MS + 100 * this.members.size,
    );
    void Promise.all([...this.members.values()].map((member) => member.close())).then(() =>
      clearTimeout(lastResort),
    );
    return { ...(await result), traceHash: this.simulation.hash.toString() };
  }

  private assemble(): void {
    const { job } = this.request;
    const { network, members, baton: scheduler } = this;
    const { topology } = this.supervisor;
    const faults = plannedFaults(job.config);
    const notifier = (name: string) => (notice: Notice) =>
      this.post(() => this.supervisor.hear(name, notice));
    topology.nodes.forEach((name, id) => {
      const timebase = network.timebaseFor(
        name,
        faults.some(({ node }) => node === name),
      );
      members.set(
        name,
        createNode(id, job, { topology, timebase, scheduler, notify: notifier(name) }),
      );
    });
    for (const { name } of topology.switches) {
      members.set(
        name,
        new RouterMember(name, job.config, {
          topology,
          timer: this.simulation.timer,
          notify: notifier(name),
        }),
      );
    }
    for (const [name, { ports }] of members) network.add(name, ports);
    network.inflict();
  }

  private inflict(outages: Outages): void {
    const { supervisor } = this;
    if (supervisor.ending) return;
    this.network.inflict(outages);
    const dead = supervisor.topology.nodes.filter((node) => outages.crashed.has(node));
    if (dead.length === 0) return;
    for (const node of dead) this.members.get(node)!.obey({ kind: 'report', census: true });
    this.post(() => supervisor.lose(dead, 'a fault crashed it'));
  }

  private slice(): 'idle' | 'busy' {
    const { baton, control, supervisor } = this;
    const endMs = performance.now() + SLICE_MS;
    for (let steps = 1; ; steps++) {
      if (control.length > 0) control.shift()!();
      else if (supervisor.ending || supervisor.waitsForUser) return 'idle';
      else if (baton.wanted) {
        if (!baton.pass(SLICE_MS) || performance.now() > endMs) return 'busy';
      } else if (!this.simulation.events.step()) return 'idle';
      if (steps % STEPS_PER_CLOCK_READING === 0 && performance.now() > endMs) return 'busy';
    }
  }

  private post(action: () => void): void {
    this.control.push(action);
    this.wake?.();
  }

  private guarded<Value>(action: () => Value): Value | undefined {
    try {
      return action();
    } catch (error) {
      this.supervisor.end(failureOfMachine('the simulator', error));
      return undefined;
    }
  }
}
