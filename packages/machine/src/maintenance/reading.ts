/** All that a switch shows of itself, by name and at full width. Taking a reading changes nothing. */
import * as z from 'zod/mini';
import {
  ERROR_KINDS,
  INPUT_STATES,
  linkAt,
  MODES,
  OUTPUT_STATES,
  STATISTICS,
  type ArcticSwitch,
  type Topology,
} from '@floe/fabric';

const portReadingSchema = z.object({
  port: z.int(),
  /** Both are null at a port that the tree leaves unwired. */
  link: z.nullable(z.string()),
  neighbour: z.nullable(z.string()),
  connected: z.boolean(),
  input: z.enum(INPUT_STATES),
  output: z.enum(OUTPUT_STATES),
  credits: z.int(),
  queued: z.int(),
  received: z.number(),
  sent: z.number(),
  ignored: z.number(),
  corrupted: z.number(),
  errors: z.record(z.enum(ERROR_KINDS), z.number()),
  statistics: z.record(z.enum(STATISTICS), z.number()),
});

export const readingSchema = z.object({
  name: z.string(),
  mode: z.enum(MODES),
  control: z.string(),
  errorWord: z.string(),
  ports: z.array(portReadingSchema),
});

export type Reading = z.infer<typeof readingSchema>;
export type PortReading = z.infer<typeof portReadingSchema>;

/** Registers travel as text, since the error word is too wide for a number. */
export const hexadecimal = (value: number | bigint): string =>
  `0x${value.toString(16).toUpperCase()}`;

export function readingOf(name: string, chip: ArcticSwitch, topology: Topology): Reading {
  return {
    name,
    mode: chip.mode,
    control: hexadecimal(chip.control),
    errorWord: hexadecimal(chip.errorWord),
    ports: chip.ports.map((port, number) => ({
      port: number,
      ...(linkAt(topology, { name, port: number }) ?? { link: null, neighbour: null }),
      connected: port.connected,
      input: port.inputState,
      output: port.output.state,
      credits: port.output.credits,
      queued: port.output.queued,
      received: port.received,
      sent: port.output.packets,
      ignored: port.ignored,
      corrupted: port.corrupted,
      errors: { ...port.errors },
      statistics: Object.fromEntries(
        STATISTICS.map((statistic) => [statistic, port.statistics.read(statistic)]),
      ) as PortReading['statistics'],
    })),
  };
}
