/** What a user can ask of a running switch. The chip takes these out of band, by JTAG. */
import * as z from 'zod/mini';
import { ControlBit, MODES, objectionTo, PORTS, SIGNAL_ERRORS } from '@floe/fabric';
import { readingSchema } from './reading.ts';

const { disableInput, disableOutput, block, flush } = ControlBit;

/** The bits of a port's controls that each sets, and those that it clears. */
export const PORT_CONTROLS = {
  block: { sets: block, clears: 0 },
  unblock: { sets: 0, clears: block },
  flush: { sets: flush, clears: 0 },
  unflush: { sets: 0, clears: flush },
  disable: { sets: disableInput | disableOutput, clears: 0 },
  enable: { sets: 0, clears: disableInput | disableOutput },
  'disable-input': { sets: disableInput, clears: 0 },
  'enable-input': { sets: 0, clears: disableInput },
  'disable-output': { sets: disableOutput, clears: 0 },
  'enable-output': { sets: 0, clears: disableOutput },
} as const;
export const portControlNames = Object.keys(PORT_CONTROLS) as (keyof typeof PORT_CONTROLS)[];

const port = z.int().check(z.gte(0), z.lt(PORTS));

export const operationSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('look') }),
  z
    .object({ kind: z.literal('read'), address: z.uint32() })
    .check(z.refine(({ address }) => objectionTo(address) === undefined)),
  z
    .object({ kind: z.literal('write'), address: z.uint32(), value: z.uint32() })
    .check(z.refine(({ address, value }) => objectionTo(address, value) === undefined)),
  z.object({ kind: z.literal('mode'), mode: z.enum(MODES) }),
  z.object({ kind: z.literal('control'), port, control: z.enum(portControlNames) }),
  z.object({ kind: z.literal('inject'), port, error: z.enum(SIGNAL_ERRORS) }),
]);

/** The chip's status, the value that was read if any, and the switch as the operation left it. */
export const answerSchema = z.object({
  status: z.int(),
  value: z.nullable(z.string()),
  reading: readingSchema,
});

export type Operation = z.infer<typeof operationSchema>;
export type Answer = z.infer<typeof answerSchema>;
