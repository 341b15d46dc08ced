import { ErrorCounters, type ErrorKind } from './errors.ts';
import type { Receiver, Sender } from './link.ts';
import {
  hasGoodCheck,
  isCircuitSwitched,
  writeCheck,
  type CheckWords,
  type ParcPacket,
} from './packet.ts';
import { selectOutput } from './routing.ts';
import { PARC_TIMING, type Clock, type ParcTiming } from './timing.ts';
import { Transmitter, type Origin } from './transmitter.ts';

export const PARC_BUFFERS = 4;

const PORTS = [0, 1, 2, 3];
/** The order in which the inputs are served when their packets come together. */
const PRECEDENCE = [3, 2, 0, 1];

export interface ParcConfig {
  /** See `selectOutput`. */
  rinf: number;
  /** For each input. */
  buffers: number;
  checkWords: CheckWords;
  /** Whether inputs write a fresh CRC in place of checking the one that came. */
  generatesCrc: boolean;
  allowsCircuits: boolean;
  generatesAck: boolean;
  passiveOnError: boolean;
  timing: ParcTiming;
}

/** As the chip is after a reset, and routing by the header's lowest two bits. */
const DEFAULTS: ParcConfig = {
  rinf: 0x10,
  buffers: PARC_BUFFERS,
  checkWords: 2,
  generatesCrc: false,
  allowsCircuits: true,
  generatesAck: false,
  passiveOnError: false,
  timing: PARC_TIMING,
};

/** The packets whose headers came at one moment, by input. */
interface Arrivals {
  timeNs: number;
  packets: (ParcPacket | undefined)[];
}

/**
 * A 4×4 PaRC switch, which cuts through. Buffers sit at the inputs, but each can be read by itself,
 * so a packet that waits for one output never holds up a packet for another.
 */
export class ParcSwitch {
  readonly config: ParcConfig;
  readonly inputs: readonly Input[];
  readonly outputs: readonly Transmitter[];
  private latest: Arrivals | undefined;

  constructor(
    readonly clock: Clock,
    config: Partial<ParcConfig> = {},
  ) {
    this.config = { ...DEFAULTS, ...config };
    const { timing, generatesAck } = this.config;
    this.inputs = PORTS.map((port) => new Input(this, port));
    this.outputs = PORTS.map(() => new Transmitter(clock, timing, generatesAck));
  }

  /** The chip's ERROR pin. */
  get hasError(): boolean {
    return this.inputs.some(({ errors }) => errors.any);
  }

  /** A passive chip starts no packet, and asks its senders to start none. */
  get passive(): boolean {
    return this.config.passiveOnError && this.hasError;
  }

  clearErrors(): void {
    for (const { errors } of this.inputs) errors.clear();
    this.errorsChanged();
  }

  errorsChanged(): void {
    for (const output of this.outputs) output.setPassive(this.passive);
    for (const { sender } of this.inputs) sender?.setWait(this.passive);
  }

  /** Puts a packet that has been given a buffer on its way to an output's queue. */
  admit(port: number, packet: ParcPacket): void {
    const { nowNs } = this.clock;
    if (this.latest?.timeNs !== nowNs || this.latest.packets[port]) {
      const arrivals = (this.latest = { timeNs: nowNs, packets: [] });
      this.clock.at(nowNs + this.config.timing.hopNs, () => this.schedule(arrivals));
    }
    this.latest.packets[port] = packet;
  }

  private schedule(arrivals: Arrivals): void {
    if (this.latest === arrivals) this.latest = undefined;
    const { rinf, allowsCircuits } = this.config;
    for (const port of PRECEDENCE) {
      const packet = arrivals.packets[port];
      if (!packet) continue;
      this.outputs[selectOutput(rinf, packet[0]!, port, this.outputs)]!.enqueue({
        packet,
        origin: this.inputs[port]!,
        circuitSwitched: allowsCircuits && isCircuitSwitched(packet),
      });
    }
  }
}

class Input implements Receiver, Origin {
  readonly errors = new ErrorCounters();
  readonly buffers: number;
  sender: Sender | undefined;
  private occupied = 0;
  private inBadBurst = false;

  constructor(
    private readonly chip: ParcSwitch,
    private readonly port: number,
  ) {
    this.buffers = chip.config.buffers;
  }

  attach(sender: Sender): void {
    this.sender = sender;
    sender.setWait(this.chip.passive);
  }

  /** A damaged packet travels on: its head has left before its CRC comes. */
  receive(packet: ParcPacket): void {
    this.inBadBurst = false;
    if (this.occupied === this.buffers) return this.report('room');
    this.occupied++;
    const { checkWords, generatesCrc } = this.chip.config;
    if (generatesCrc) writeCheck(packet, checkWords);
    else if (!hasGoodCheck(packet, checkWords)) this.report('crc');
    this.chip.admit(this.port, packet);
  }

  /** A word between packets. Links do not carry these, so only an injected fault calls this. */
  receiveIdle(word: number): void {
    const bad = word !== 0x5555 && word !== 0x2aaa;
    if (bad && !this.inBadBurst) this.report('idle');
    this.inBadBurst = bad;
  }

  vacate(): void {
    this.occupied--;
    this.sender?.credit();
  }

  acknowledge(): void {
    const { clock, config } = this.chip;
    clock.at(clock.nowNs + config.timing.acknowledgeNs, () => this.sender?.acknowledge());
  }

  private report(kind: ErrorKind): void {
    this.errors.count(kind);
    this.chip.errorsChanged();
  }
}
