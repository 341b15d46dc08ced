import {
  Address,
  ControlBit,
  PORT_CONTROL_BITS,
  readRegister,
  Status,
  writeRegister,
  type ArcticSwitch,
  type Topology,
} from '@floe/fabric';
import { formatCount } from '../input/quantities.ts';
import { PORT_CONTROLS, type Answer, type Operation } from './operation.ts';
import { hexadecimal, readingOf, type PortReading } from './reading.ts';

/** A switch's maintenance interface. */
export class Maintenance {
  private reconfigured = false;

  constructor(
    private readonly name: string,
    private readonly chip: ArcticSwitch,
    private readonly topology: Topology,
  ) {}

  perform(operation: Operation): Answer {
    const { name, chip, topology } = this;
    const { status = Status.completed, value } = this.apply(operation) ?? {};
    for (const port of chip.ports) port.refundCredits();
    return {
      status,
      value: value === undefined ? null : hexadecimal(value),
      reading: readingOf(name, chip, topology),
    };
  }

  /** A sentence for each thing done to this switch that could be keeping packets from their nodes. */
  obstacles(): string[] {
    const { name, chip, topology } = this;
    if (chip.mode !== 'normal') return [`${name} is in ${chip.mode} mode, and routes nothing.`];
    return [
      ...(this.reconfigured ? [`${name} has had its configuration rewritten.`] : []),
      ...readingOf(name, chip, topology).ports.flatMap((port) => obstaclesAt(name, port)),
    ];
  }

  private apply(operation: Operation): { status: Status; value?: bigint } | void {
    const { chip } = this;
    switch (operation.kind) {
      case 'look':
        return;
      case 'read':
        return readRegister(chip, operation.address);
      case 'write': {
        const status = writeRegister(chip, operation.address, operation.value);
        this.reconfigured ||= status === Status.completed && operation.address < Address.control;
        return { status };
      }
      case 'mode':
        return chip.changeMode(operation.mode);
      case 'control':
        return this.control(operation.port, PORT_CONTROLS[operation.control]);
      case 'inject':
        return chip.ports[operation.port]!.inject(operation.error);
    }
  }

  private control(port: number, { sets, clears }: { sets: number; clears: number }): void {
    const { chip } = this;
    const shift = PORT_CONTROL_BITS * port;
    const thaws = clears & ControlBit.disableInput && chip.ports[port]!.inputState === 'frozen';
    if (thaws) chip.setControl(chip.control | (ControlBit.disableInput << shift));
    chip.setControl((chip.control | (sets << shift)) & ~(clears << shift));
  }
}

function obstaclesAt(name: string, port: PortReading): string[] {
  const { neighbour, input, output, errors } = port;
  if (neighbour === null) return [];
  const lostCredits = formatCount(errors.credit, 'credit');
  return [
    input !== 'enabled' && `${name}'s input from ${neighbour} is ${input}.`,
    output !== 'enabled' && `${name}'s output to ${neighbour} is ${output}.`,
    errors.credit > 0 && `${name}'s output to ${neighbour} has lost ${lostCredits}.`,
    errors.overflow > 0 &&
      `${name}'s input from ${neighbour} has overflowed, losing ${formatCount(errors.overflow, 'packet')}.`,
  ].filter((sentence) => sentence !== false);
}
