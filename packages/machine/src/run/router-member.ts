import { ArcticSwitch, type Port, type Topology } from '@floe/fabric';
import type { Timer } from '@floe/niu';
import type { Config } from '../config.ts';
import { plannedFaults } from '../faults/chaos.ts';
import { PacketFaults } from '../faults/packet-faults.ts';
import { passesEndToEndCheck } from '../maintenance/envelope-check.ts';
import { Maintenance } from '../maintenance/maintenance.ts';
import type { Command, Notice, Report } from './control.ts';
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
  readonly maintenance: Maintenance;
  private readonly chip: ArcticSwitch;
  private readonly faults: PacketFaults;
  private readonly counters: Window<{ packets: number; errors: number }>;
  private readonly packetsByPort: Window<Float64Array>;
  private readonly notify: RouterEngine['notify'];

  constructor(name: string, config: Config, { topology, timer, notify }: RouterEngine) {
    const { seed, buffers, costs } = config;
    const faults = plannedFaults(config);
    const { ports } = topology.switches.find((plan) => plan.name === name)!;
    const chip = new ArcticSwitch(ports, buffers, {
      clock: { nowNs: () => timer.nowMs() * 1e6, byteNs: costs.byte },
      // Checking envelopes at every hop is slow, and only a fault can damage one.
      ...(faults.some(({ kind }) => kind === 'corrupt') && { isIntact: passesEndToEndCheck }),
    });
    this.chip = chip;
    this.maintenance = new Maintenance(name, chip, topology);
    this.faults = new PacketFaults({ faults, topology, seed, buffers, timer });
    this.ports = this.faults.guard(name, chip.ports);
    this.counters = new Window(() => ({ packets: chip.packets, errors: chip.errors }));
    this.packetsByPort = new Window<Float64Array>(() =>
      Float64Array.from(chip.ports, ({ output }) => output.packets),
    );
    this.notify = notify;
    notify({ kind: 'loaded' });
  }

  obey(command: Command): void {
    switch (command.kind) {
      case 'window':
        this.counters[command.action]();
        this.packetsByPort[command.action]();
        return this.notify({ kind: 'done' });
      case 'faults':
        this.faults.active = command.active;
        return this.notify({ kind: 'done' });
      case 'status':
        return this.notify({
          kind: 'credits',
          credits: this.chip.ports.map(({ output }) => output.credits),
        });
      case 'report':
        return this.notify({ kind: 'report', report: this.report() });
      default:
    }
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private report(): Report {
    const measured = this.packetsByPort.value();
    return {
      pid: process.pid,
      counters: this.counters.value(),
      struck: this.faults.struck,
      ports: this.chip.ports.map(({ received, output, corrupted, doomed }, port) => ({
        received,
        sent: output.packets,
        corrupted,
        doomed,
        measured: measured[port]!,
      })),
      obstacles: this.maintenance.obstacles(),
    };
  }
}
