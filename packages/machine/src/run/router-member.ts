import { ArcticSwitch, type Port, type Topology } from '@floe/fabric';
import type { Timer } from '@floe/niu';
import type { Config } from '../config.ts';
import { plannedFaults } from '../faults/chaos.ts';
import { PacketFaults } from '../faults/packet-faults.ts';
import type { Command, Notice } from './control.ts';
import type { Member } from './member.ts';
import { Window } from './window.ts';

export interface RouterEngine {
  topology: Topology;
  timer: Timer;
  notify: (notice: Notice) => void;
}

/** A switch in a job. It holds no protocol state, which is why it may crash. */
export class RouterMember implements Member {
  readonly ports: readonly Port[];
  private readonly chip: ArcticSwitch;
  private readonly faults: PacketFaults;
  private readonly window: Window<{ packets: number; errors: number }>;
  private readonly notify: RouterEngine['notify'];

  constructor(name: string, config: Config, { topology, timer, notify }: RouterEngine) {
    const { seed, buffers } = config;
    const chip = new ArcticSwitch(
      topology.switches.find((plan) => plan.name === name)!.ports,
      buffers,
    );
    this.chip = chip;
    this.faults = new PacketFaults({
      faults: plannedFaults(config),
      topology,
      seed,
      buffers,
      timer,
    });
    this.ports = this.faults.guard(name, chip.ports);
    this.window = new Window(() => ({ packets: chip.packets, errors: chip.errors }));
    this.notify = notify;
    notify({ kind: 'loaded' });
  }

  obey(command: Command): void {
    switch (command.kind) {
      case 'window':
        this.window[command.action]();
        return this.notify({ kind: 'done' });
      case 'faults':
        this.faults.active = command.active;
        return this.notify({ kind: 'done' });
      case 'status':
        return this.notify({
          kind: 'credits',
          credits: this.chip.ports.map(({ output }) => output.credits),
        });
      case 'report': {
        const report = {
          pid: process.pid,
          counters: this.window.value(),
          struck: this.faults.struck,
        };
        return this.notify({ kind: 'report', report });
      }
      default:
    }
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
