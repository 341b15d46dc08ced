import { ControlBit, outputStateOf } from './control-word.ts';
import { crc16 } from './crc16.ts';
import {
  ErrorCounters,
  type ChipError,
  type ErrorCounts,
  type SignalError,
} from './error-counters.ts';
import type { Port, Wire } from './link.ts';
import { Output, type InputBuffer } from './output.ts';
import { destinationOf, hasGoodCrc, isPacketSize, statedBytesOf, uprouteOf } from './packet.ts';
import { countHop, hopsOf, markDamaged, packetBytesOf, type Parcel } from './parcel.ts';
import { initialSettings, type PortConfig, type PortSettings } from './port-settings.ts';
import { selectOutput } from './routing.ts';
import { Statistics } from './statistics.ts';
import type { ArcticSwitch, SwitchOptions } from './switch.ts';

/** More than twice the longest path of a 256-leaf tree. The chip has no limit; see `route`. */
export const HOP_LIMIT = 32;

/** A `frozen` input has disabled itself on an error. */
export const INPUT_STATES = ['enabled', 'disabled', 'frozen'] as const;

const STOPPED_CLOCK = { nowNs: () => 0, byteNs: 0 };
const NO_LEAF = -1;

const hasBit = (bits: number, bit: number) => ((bits >> bit) & 1) === 1;

/** The buffers at one input, for the life of one link. A new link starts with all its credits. */
class Input implements InputBuffer {
  occupied = 0;
  /** Packets that were ignored or erased, for which the chip returns no credit. */
  unpaid = 0;

  constructor(
    public wire: Wire | undefined,
    public facesUp: boolean,
  ) {}

  vacate(): void {
    this.occupied--;
    this.wire?.returnCredit();
  }
}

/** One input of a switch, and the output beside it. */
export class SwitchPort implements Port {
  readonly output: Output;
  readonly statistics: Statistics;
  readonly errorCounters = new ErrorCounters();
  readonly errors: ErrorCounts = this.errorCounters.totals;
  /** Packets that the input took. */
  received = 0;
  /** Packets that it ignored or erased, because it was not enabled. */
  ignored = 0;
  /** Packets that arrived with damage which no earlier switch had seen. */
  corrupted = 0;
  /** Packets routed to this output that a node must discard: damaged, or meant for another. */
  doomed = 0;
  inputState: (typeof INPUT_STATES)[number] = 'enabled';
  private currentSettings!: PortSettings;
  private input = new Input(undefined, false);
  private readonly leaf: number;
  private readonly isIntact: SwitchOptions['isIntact'];

  constructor(
    private readonly chip: ArcticSwitch,
    configs: readonly PortConfig[],
    private readonly number: number,
    { clock = STOPPED_CLOCK, isIntact }: SwitchOptions,
  ) {
    this.leaf = configs[number]!.leaf ?? NO_LEAF;
    this.isIntact = isIntact;
    this.statistics = new Statistics(chip, clock);
    this.output = new Output(chip.buffers, this.statistics);
    this.configure(initialSettings(configs, number, chip.buffers));
  }

  get connected(): boolean {
    return this.input.wire !== undefined;
  }

  get settings(): PortSettings {
    return this.currentSettings;
  }

  attach(wire: Wire): void {
    this.input = new Input(wire, this.input.facesUp);
    this.output.attach(wire);
  }

  /** The chip keeps packets for a dead link. We drop them, or their buffers would stall live links. */
  detach(): void {
    this.errorCounters.clockLost = true;
    this.input.wire = undefined;
    this.output.detach();
    this.output.discard();
  }

  receive(parcel: Parcel): void {
    const { input } = this;
    if (!this.listens) return this.ignore(1);
    if (input.occupied === this.chip.buffers) return this.count('overflow');
    input.occupied++;
    this.received++;
    const bytes = packetBytesOf(parcel);
    if (!isPacketSize(bytes)) {
      this.count('length');
      return input.vacate();
    }
    // A cut-through switch has sent the head before it sees the CRC, so a damaged packet travels on.
    const damaged = !this.passesAsItIs(parcel, bytes) && this.inspect(parcel, bytes);
    const destination = destinationOf(parcel);
    const exit = this.route(parcel, destination);
    if (!exit) return input.vacate();
    if (damaged || (exit.leaf !== NO_LEAF && exit.leaf !== destination)) exit.doomed++;
    countHop(parcel);
    exit.output.enqueue(parcel, input);
  }

  receiveCredits(count: number): void {
    this.output.addCredits(count);
  }

  resume(): void {
    this.output.pump();
  }

  configure(settings: PortSettings): void {
    this.currentSettings = settings;
    this.input.facesUp = hasBit(settings.inputsUp, this.number);
    this.statistics.facesUp = hasBit(settings.outputsUp, this.number);
    this.output.farBuffers = settings.farBuffers;
  }

  /** Enabling an input erases its buffers. A frozen one thaws only by way of being disabled. */
  controlInput(controls: number): void {
    if (controls & ControlBit.disableInput) {
      this.inputState = 'disabled';
    } else if (this.inputState === 'disabled') {
      for (const { output } of this.chip.ports) output.erase(this.input);
      this.ignore(this.input.occupied);
      this.input.occupied = 0;
      this.inputState = 'enabled';
    }
  }

  controlOutput(controls: number): void {
    const held = this.chip.mode === 'normal' ? 0 : ControlBit.block;
    this.output.setState(outputStateOf(controls | held));
  }

  /**
   * Returns the credits of the packets that were ignored or erased, once the input listens again.
   * The chip cannot: it needs the far output to be disabled and enabled, and our NIU has no such bit.
   */
  refundCredits(): void {
    const { input } = this;
    for (; this.listens && input.unpaid > 0; input.unpaid--) input.wire?.returnCredit();
  }

  inject(error: SignalError): void {
    if (error === 'credit') {
      if (this.output.state === 'disabled') return;
      this.output.credits = Math.max(0, this.output.credits - 1);
    } else if (!this.listens) {
      return;
    }
    this.count(error);
  }

  private get listens(): boolean {
    return this.inputState === 'enabled' && this.chip.mode === 'normal';
  }

  /** Whether packets may be routed to this output. */
  private get isOpen(): boolean {
    return this.connected && this.output.state !== 'disabled';
  }

  private ignore(packets: number): void {
    this.ignored += packets;
    this.input.unpaid += packets;
  }

  private count(error: ChipError): void {
    this.errors[error]++;
    if (this.settings.freezesOn.includes(error)) this.inputState = 'frozen';
  }

  /** Whether the parcel is sound and needs nothing done to it. The rest is kept off the hot path. */
  private passesAsItIs(parcel: Parcel, bytes: number): boolean {
    return (
      statedBytesOf(parcel) === bytes &&
      !this.settings.insertsCrc &&
      hasGoodCrc(parcel, bytes) &&
      (this.isIntact === undefined || this.isIntact(parcel))
    );
  }

  /** Counts the errors that the chip would find, and says whether the parcel is known to be damaged. */
  private inspect(parcel: Parcel, bytes: number): boolean {
    const { checksCrc, insertsCrc } = this.settings;
    const badLength = statedBytesOf(parcel) !== bytes;
    const badCrc = checksCrc && !insertsCrc && !hasGoodCrc(parcel, bytes);
    if (badLength) this.count('length');
    if (badCrc) this.count('crc');
    const damaged = badLength || badCrc || this.isIntact?.(parcel) === false;
    if (damaged && markDamaged(parcel)) this.corrupted++;
    if (insertsCrc) {
      const crc = crc16(parcel, bytes - 2);
      parcel[bytes - 2] = crc >> 8;
      parcel[bytes - 1] = crc;
    }
    return damaged;
  }

  /** A packet diverted upwards from a dead down link comes straight back, hence the hop limit. */
  private route(parcel: Parcel, destination: number): SwitchPort | undefined {
    const chosen =
      this.chip.ports[selectOutput(this.settings.rules, uprouteOf(parcel), destination)]!;
    const exit = chosen.isOpen && !this.turnsBackUp(chosen) ? chosen : this.divert();
    if (exit && hopsOf(parcel) < HOP_LIMIT) return exit;
    this.errors.undeliverable++;
    return undefined;
  }

  /** Routes that never turn back up cannot deadlock, so a packet that does must not wait. */
  private divert(): SwitchPort | undefined {
    this.count('route');
    const exit = this.chip.ports[this.settings.rules.missPort]!;
    return (this.turnsBackUp(exit) ? exit.output.isClear : exit.isOpen) ? exit : undefined;
  }

  private turnsBackUp(exit: SwitchPort): boolean {
    return this.input.facesUp && hasBit(this.settings.outputsUp, exit.number);
  }
}
