import { ArcticSwitch, type Port, type SwitchPlan } from '@floe/fabric';
import type { Config } from '../config.ts';
import type { Command, Notice } from './control.ts';
import type { Member } from './member.ts';
import { Window } from './window.ts';

/** A switch in a job. It holds no protocol state. */
export class RouterMember implements Member {
  readonly ports: readonly Port[];
  private readonly window: Window<{ packets: number; errors: number }>;
  private readonly chip: ArcticSwitch;

  constructor(
    plan: SwitchPlan,
    config: Config,
    private readonly notify: (notice: Notice) => void,
  ) {
    const chip = new ArcticSwitch(plan.ports, config.buffers);
    this.chip = chip;
    this.ports = chip.ports;
    this.window = new Window(() => ({ packets: chip.packets, errors: chip.errors }));
    notify({ kind: 'loaded' });
  }

  obey(command: Command): void {
    if (command.kind === 'window') {
      this.window[command.action]();
      this.notify({ kind: 'windowed' });
    } else if (command.kind === 'status') {
      this.notify({
        kind: 'credits',
        credits: this.chip.ports.map(({ output }) => output.credits),
      });
    } else if (command.kind === 'report') {
      this.notify({ kind: 'report', report: { pid: process.pid, counters: this.window.value() } });
    }
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
