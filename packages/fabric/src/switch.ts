import { CONTROL_AFTER_RESET, CONTROL_RUNNING, portControlsIn } from './control-word.ts';
import { ERROR_BITS_PER_PORT } from './error-counters.ts';
import type { Parcel } from './parcel.ts';
import type { PortConfig } from './port-settings.ts';
import type { LinkClock } from './statistics.ts';
import { SwitchPort } from './switch-port.ts';

export { HOP_LIMIT } from './switch-port.ts';

/** In the order of their numbers. Only `normal` routes. */
export const MODES = ['configuration', 'normal', 'test'] as const;
export type Mode = (typeof MODES)[number];

export interface SwitchOptions {
  /** Without one, IDLE and WAIT stay at 0. */
  clock?: LinkClock;
  /** A check of the whole parcel, for finding damage to the envelope, which the chip cannot see. */
  isIntact?: (parcel: Parcel) => boolean;
}

/**
 * A 4×4 Arctic switch. Buffers sit at the inputs, but each output queues references to them, so a
 * packet that waits for one output never holds up a packet for another.
 *
 * It begins as the chip is after start-up: configured, in normal mode, with every port enabled.
 */
export class ArcticSwitch {
  readonly ports: readonly SwitchPort[];
  private currentMode: Mode = 'normal';
  private controlWord = CONTROL_RUNNING;

  constructor(
    configs: readonly PortConfig[],
    readonly buffers: number,
    options: SwitchOptions = {},
  ) {
    this.ports = configs.map((_config, number) => new SwitchPort(this, configs, number, options));
  }

  /** Packets forwarded. */
  get packets(): number {
    return this.ports.reduce((sum, port) => sum + port.output.packets, 0);
  }

  /** Errors of every kind, at every port. */
  get errors(): number {
    return this.ports
      .flatMap((port) => Object.values(port.errors))
      .reduce((sum, count) => sum + count);
  }

  /** The chip's error pin is raised while this is not 0. */
  get errorWord(): bigint {
    return this.ports.reduce(
      (word, { errorCounters }, number) =>
        word | (BigInt(errorCounters.bits) << BigInt(ERROR_BITS_PER_PORT * number)),
      0n,
    );
  }

  get mode(): Mode {
    return this.currentMode;
  }

  get control(): number {
    return this.controlWord;
  }

  changeMode(mode: Mode): void {
    this.currentMode = mode;
    this.setControl(this.controlWord);
  }

  /** Inputs go first, so that a packet which this write erases is not also released by it. */
  setControl(word: number): void {
    this.controlWord = word;
    this.ports.forEach((port, number) => port.controlInput(portControlsIn(word, number)));
    this.ports.forEach((port, number) => port.controlOutput(portControlsIn(word, number)));
  }

  clearErrors(): void {
    for (const port of this.ports) port.errorCounters.clear();
  }

  /** The mode, configuration and statistics survive. */
  reset(): void {
    this.setControl(CONTROL_AFTER_RESET);
    this.clearErrors();
  }
}
