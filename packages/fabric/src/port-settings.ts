/** How one port is configured, and the five registers that hold that. */
import type { ChipError } from './error-counters.ts';
import type { InputRules } from './routing.ts';

export const PORTS = 4;

/** A port's place in a network. */
export interface PortConfig {
  rules: InputRules;
  facesUp: boolean;
  /** The address of the node that the port leads to, if it leads to one. */
  leaf?: number;
}

export interface PortSettings {
  rules: InputRules;
  checksCrc: boolean;
  /** Writes a fresh CRC, and so checks none. */
  insertsCrc: boolean;
  freezesOn: readonly ChipError[];
  /** INP_DIR and OUT_DIR. Bit p is set if port p faces up. */
  inputsUp: number;
  outputsUp: number;
  /** BUF_MAX. */
  farBuffers: number;
}

type Field = readonly [register: number, lowestBit: number, width: number];

const FIELDS = {
  MISS_PORT: [0, 0, 2],
  SEL3_0: [0, 3, 5],
  SEL3_1: [0, 8, 5],
  SEL2_0: [0, 18, 5],
  SEL2_1: [0, 23, 5],
  SEL1_0: [1, 5, 5],
  SEL1_1: [1, 10, 5],
  FREEZE: [1, 20, 6],
  CRC_INS_EN: [1, 26, 1],
  CRC_CK_EN: [1, 27, 1],
  RULE2_REF: [2, 0, 16],
  RULE2_MASK: [2, 16, 16],
  RULE1_REF: [3, 0, 16],
  RULE1_MASK: [3, 16, 16],
  INP_DIR: [4, 0, 4],
  OUT_DIR: [4, 8, 4],
  BUF_MAX: [4, 16, 5],
} as const satisfies Record<string, Field>;
type FieldName = keyof typeof FIELDS;
const FIELD_NAMES = Object.keys(FIELDS) as FieldName[];

export const CONFIGURATION_REGISTERS = 5;
/** From the lowest bit of FREEZE. */
const FREEZE_BITS = ['overflow', 'route', 'idle', 'length', 'frame', 'crc'] as const;
/** Our links can have more buffers than BUF_MAX can say. Its largest value then means all of them. */
const ALL_BUFFERS = 31;

const largest = (name: FieldName) => 2 ** FIELDS[name][2] - 1;

function pack(register: number, valueOf: (name: FieldName) => number): number {
  return FIELD_NAMES.filter((name) => FIELDS[name][0] === register).reduce(
    (word, name) => word + valueOf(name) * 2 ** FIELDS[name][1],
    0,
  );
}

/** The bits of a register that belong to a field. */
export const maskOf = (register: number): number => pack(register, largest);

/** The field, if it lies in this register. */
export function fieldIn(register: number, word: number, name: FieldName): number | undefined {
  const [home, lowestBit] = FIELDS[name];
  return home === register ? (word >>> lowestBit) & largest(name) : undefined;
}

/** What a port has once the network has started up. */
export function initialSettings(
  configs: readonly PortConfig[],
  port: number,
  buffers: number,
): PortSettings {
  const up = configs.reduce((bits, { facesUp }, at) => bits | (Number(facesUp) << at), 0);
  return {
    rules: configs[port]!.rules,
    checksCrc: true,
    insertsCrc: false,
    freezesOn: [],
    inputsUp: up,
    outputsUp: up,
    farBuffers: buffers,
  };
}

export function registerOf(settings: PortSettings, register: number): number {
  const fields = fieldsOf(settings);
  return pack(register, (name) => fields[name]);
}

/** The settings after one register is written, on a link of so many buffers. */
export function withRegister(
  settings: PortSettings,
  register: number,
  word: number,
  buffers: number,
): PortSettings {
  const before = fieldsOf(settings);
  const field = (name: FieldName) => fieldIn(register, word, name) ?? before[name];
  const rule = (k: 1 | 2) => ({
    mask: field(`RULE${k}_MASK`),
    reference: field(`RULE${k}_REF`),
    select: [field(`SEL${k}_1`), field(`SEL${k}_0`)] as const,
  });
  return {
    rules: {
      first: rule(1),
      second: rule(2),
      otherwise: [field('SEL3_1'), field('SEL3_0')],
      missPort: field('MISS_PORT'),
    },
    checksCrc: field('CRC_CK_EN') === 1,
    insertsCrc: field('CRC_INS_EN') === 1,
    freezesOn: FREEZE_BITS.filter((_kind, bit) => field('FREEZE') & (1 << bit)),
    inputsUp: field('INP_DIR'),
    outputsUp: field('OUT_DIR'),
    farBuffers:
      field('BUF_MAX') === ALL_BUFFERS ? Math.max(buffers, ALL_BUFFERS) : field('BUF_MAX'),
  };
}

function fieldsOf({ rules, ...settings }: PortSettings): Record<FieldName, number> {
  const { first, second, otherwise } = rules;
  return {
    MISS_PORT: rules.missPort,
    SEL3_0: otherwise[1],
    SEL3_1: otherwise[0],
    SEL2_0: second.select[1],
    SEL2_1: second.select[0],
    SEL1_0: first.select[1],
    SEL1_1: first.select[0],
    FREEZE: FREEZE_BITS.reduce(
      (bits, kind, bit) => bits | (Number(settings.freezesOn.includes(kind)) << bit),
      0,
    ),
    CRC_INS_EN: Number(settings.insertsCrc),
    CRC_CK_EN: Number(settings.checksCrc),
    RULE2_REF: second.reference,
    RULE2_MASK: second.mask,
    RULE1_REF: first.reference,
    RULE1_MASK: first.mask,
    INP_DIR: settings.inputsUp,
    OUT_DIR: settings.outputsUp,
    BUF_MAX: Math.min(settings.farBuffers, ALL_BUFFERS),
  };
}
