import type { Port, Wire } from './link.ts';
import { Output, type InputBuffer } from './output.ts';
import { destinationOf, hasGoodCrc, isPacketSize, statedBytesOf, uprouteOf } from './packet.ts';
import { countHop, hopsOf, packetBytesOf, type Parcel } from './parcel.ts';
import { selectOutput, type InputRules } from './routing.ts';

export const PORTS = 4;

/** More than twice the longest path of a 256-leaf tree. The chip has no limit; see `route`. */
export const HOP_LIMIT = 32;

export interface PortConfig {
  rules: InputRules;
  facesUp: boolean;
}

/** What went wrong at one input. */
type InputErrors = {
  crc: number;
  length: number;
  overflow: number;
  route: number;
  /** Packets dropped because no enabled output would take them, or they had circled too long. */
  undeliverable: number;
};

/**
 * A 4×4 Arctic switch. Buffers sit at the inputs, but each output queues references to them, so a
 * packet that waits for one output never holds up a packet for another.
 */
export class ArcticSwitch {
  readonly ports: readonly SwitchPort[];

  constructor(configs: readonly PortConfig[], buffers: number) {
    this.ports = configs.map((config) => new SwitchPort(this, config, buffers));
  }

  /** Packets forwarded. */
  get packets(): number {
    return this.ports.reduce((sum, port) => sum + port.output.packets, 0);
  }

  /** Errors of every kind, at every input. */
  get errors(): number {
    return this.ports
      .flatMap((port) => Object.values(port.errors))
      .reduce((sum, count) => sum + count);
  }
}

/** The buffers at one input, for the life of one link. A new link starts with all its credits. */
class Input implements InputBuffer {
  occupied = 0;

  constructor(public wire: Wire | undefined) {}

  vacate(): void {
    this.occupied--;
    this.wire?.returnCredit();
  }
}

class SwitchPort implements Port {
  readonly output: Output;
  readonly errors: InputErrors = { crc: 0, length: 0, overflow: 0, route: 0, undeliverable: 0 };
  private input = new Input(undefined);

  constructor(
    private readonly chip: ArcticSwitch,
    private readonly config: PortConfig,
    private readonly buffers: number,
  ) {
    this.output = new Output(buffers);
  }

  attach(wire: Wire): void {
    this.input = new Input(wire);
    this.output.attach(wire);
  }

  /** The chip keeps packets for a dead link. We drop them, or their buffers would stall live links. */
  detach(): void {
    this.input.wire = undefined;
    this.output.detach();
    this.output.discard();
  }

  receive(parcel: Parcel): void {
    const { input } = this;
    if (input.occupied === this.buffers) {
      this.errors.overflow++;
      return;
    }
    input.occupied++;
    const exit = this.inspect(parcel) ? this.route(parcel) : undefined;
    if (exit) {
      countHop(parcel);
      exit.output.enqueue(parcel, input);
    } else {
      input.vacate();
    }
  }

  receiveCredits(count: number): void {
    this.output.addCredits(count);
  }

  resume(): void {
    this.output.pump();
  }

  /**
   * Counts damage, and says whether the packet can go on. A cut-through switch has sent the head
   * before it sees the CRC, so a damaged packet travels on and the NIU discards it.
   */
  private inspect(parcel: Parcel): boolean {
    const bytes = packetBytesOf(parcel);
    if (!isPacketSize(bytes)) {
      this.errors.length++;
      return false;
    }
    if (statedBytesOf(parcel) !== bytes) this.errors.length++;
    if (!hasGoodCrc(parcel, bytes)) this.errors.crc++;
    return true;
  }

  /** A packet diverted upwards from a dead down link comes straight back, hence the hop limit. */
  private route(parcel: Parcel): SwitchPort | undefined {
    const { rules, facesUp } = this.config;
    let exit = this.chip.ports[selectOutput(rules, uprouteOf(parcel), destinationOf(parcel))]!;
    if (!exit.input.wire || (facesUp && exit.config.facesUp)) {
      this.errors.route++;
      exit = this.chip.ports[rules.missPort]!;
    }
    // Routes that never turn back up cannot deadlock, so a packet that does must not wait.
    const mayGo =
      facesUp && exit.config.facesUp ? exit.output.isClear : exit.input.wire !== undefined;
    if (mayGo && hopsOf(parcel) < HOP_LIMIT) return exit;
    this.errors.undeliverable++;
    return undefined;
  }
}
