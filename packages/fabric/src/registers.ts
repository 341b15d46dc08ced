/** Arctic's maintenance registers, by address. Some are wider than 32 bits, hence `bigint`. */
import { CONTROL_MASK } from './control-word.ts';
import { MIN_BUFFERS } from './output.ts';
import {
  CONFIGURATION_REGISTERS,
  fieldIn,
  maskOf,
  PORTS,
  registerOf,
  withRegister,
} from './port-settings.ts';
import { STATISTICS } from './statistics.ts';
import type { ArcticSwitch } from './switch.ts';

export const Address = {
  /** Plus `PORT_STRIDE` for each port, plus the register's number. */
  configuration: 0x000,
  broadcast: 0x1e0,
  control: 0x200,
  credits: 0x240,
  /** Plus 6 for each port, plus the statistic's number. */
  statistics: 0x280,
  takeStatistics: 0x2c0,
  clearStatistics: 0x2ff,
  errors: 0x300,
  takeErrors: 0x301,
  reset: 0x341,
} as const;

/** The chip also has 1, "in progress". Our operations complete at once. */
export const Status = { completed: 0, modeError: 2, broadcastRead: 3 } as const;
export type Status = (typeof Status)[keyof typeof Status];

const PORT_STRIDE = 0x40;
const STATISTIC_BITS = 36;
const CREDIT_BITS = 4;
const READABLE =
  '40·p + 0 to 4 (configuration of port p), 200 (control), 240 (credits), 280 to 297 (statistics), ' +
  '2C0 to 2D7 (the same, clearing), 2FF (clears all statistics), 300 (errors) or 301 (the same, clearing)';
const WRITABLE =
  '40·p + 0 to 4 (configuration of port p), 1E0 to 1E4 (of all ports), 200 (control) or 341 (reset)';

interface Register {
  /** Whether only configuration mode exposes it. */
  configures?: boolean;
  read?: (chip: ArcticSwitch) => bigint | 'broadcast';
  write?: (chip: ArcticSwitch, word: number) => void;
  /** Why this word cannot be written. */
  objection?: (word: number) => string | undefined;
}

const hex = (value: number) => value.toString(16).toUpperCase();
const range = (length: number) => Array.from({ length }, (_, index) => index);

const strayBits = (word: number, mask: number) =>
  word & ~mask ? `${hex(word)} sets bits that it lacks; it has those of ${hex(mask)}` : undefined;

function configuration(register: number, port: number | 'all'): Register {
  return {
    configures: true,
    read: ({ ports }) =>
      port === 'all' ? 'broadcast' : BigInt(registerOf(ports[port]!.settings, register)),
    write({ ports, buffers }, word) {
      for (const target of port === 'all' ? ports : [ports[port]!])
        target.configure(withRegister(target.settings, register, word, buffers));
    },
    objection: (word) =>
      (fieldIn(register, word, 'BUF_MAX') ?? MIN_BUFFERS) < MIN_BUFFERS
        ? `BUF_MAX, in bits 20 to 16, must be at least ${MIN_BUFFERS}, or no normal packet could go`
        : strayBits(word, maskOf(register)),
  };
}

function statistic(index: number, clears: boolean): Register {
  const name = STATISTICS[index % STATISTICS.length]!;
  return {
    read({ ports }) {
      const { statistics } = ports[Math.floor(index / STATISTICS.length)]!;
      const count = statistics.read(name);
      if (clears) statistics.clear(name);
      return BigInt.asUintN(STATISTIC_BITS, BigInt(count));
    },
  };
}

function clearStatistics({ ports }: ArcticSwitch): bigint {
  for (const { statistics } of ports) for (const name of STATISTICS) statistics.clear(name);
  return 0n;
}

function credits({ ports }: ArcticSwitch): bigint {
  const shown = ports.map(({ output }) => Math.min(output.credits, 2 ** CREDIT_BITS - 1));
  return BigInt(shown.reduce((word, count, port) => word | (count << (CREDIT_BITS * port)), 0));
}

function takeErrors(chip: ArcticSwitch): bigint {
  const { errorWord } = chip;
  chip.clearErrors();
  return errorWord;
}

const REGISTERS = new Map<number, Register>([
  [
    Address.control,
    {
      read: (chip) => BigInt(chip.control),
      write: (chip, word) => chip.setControl(word),
      objection: (word) => strayBits(word, CONTROL_MASK),
    },
  ],
  [Address.credits, { read: credits }],
  [Address.clearStatistics, { read: clearStatistics }],
  [Address.errors, { read: (chip) => chip.errorWord }],
  [Address.takeErrors, { read: takeErrors }],
  [Address.reset, { write: (chip) => chip.reset() }],
]);
for (const register of range(CONFIGURATION_REGISTERS)) {
  REGISTERS.set(Address.broadcast + register, configuration(register, 'all'));
  for (const port of range(PORTS))
    REGISTERS.set(
      Address.configuration + PORT_STRIDE * port + register,
      configuration(register, port),
    );
}
for (const index of range(PORTS * STATISTICS.length)) {
  REGISTERS.set(Address.statistics + index, statistic(index, false));
  REGISTERS.set(Address.takeStatistics + index, statistic(index, true));
}

/** Why no switch could make this read or, given a word, this write. It says what would be valid. */
export function objectionTo(address: number, word?: number): string | undefined {
  const register = REGISTERS.get(address);
  if (word === undefined)
    return register?.read
      ? undefined
      : `there is nothing to read at ${hex(address)}; use ${READABLE}`;
  if (!register?.write) return `there is nothing to write at ${hex(address)}; use ${WRITABLE}`;
  const objection = register.objection?.(word);
  return objection && `register ${hex(address)}: ${objection}`;
}

/** The register, unless the chip's mode hides it. */
function exposed(chip: ArcticSwitch, address: number, word?: number): Register | undefined {
  const objection = objectionTo(address, word);
  if (objection !== undefined) throw new RangeError(objection);
  const register = REGISTERS.get(address)!;
  return register.configures && chip.mode !== 'configuration' ? undefined : register;
}

export function readRegister(
  chip: ArcticSwitch,
  address: number,
): { status: Status; value?: bigint } {
  const value = exposed(chip, address)?.read!(chip);
  if (value === undefined) return { status: Status.modeError };
  return value === 'broadcast'
    ? { status: Status.broadcastRead }
    : { status: Status.completed, value };
}

export function writeRegister(chip: ArcticSwitch, address: number, word: number): Status {
  const register = exposed(chip, address, word);
  register?.write!(chip, word);
  return register ? Status.completed : Status.modeError;
}
