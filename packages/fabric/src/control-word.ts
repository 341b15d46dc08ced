/** Arctic's control register: four bits for each port, then two that select what statistics count. */
import type { OutputState } from './output.ts';
import type { Priority } from './packet.ts';

export const PORT_CONTROL_BITS = 4;
export const ControlBit = { disableInput: 1, disableOutput: 2, block: 4, flush: 8 } as const;

const NORM = 1 << 16;
const PRI = 1 << 17;

export const CONTROL_MASK = 0xffff | NORM | PRI;
/** Every port is enabled, and both priorities are counted. */
export const CONTROL_RUNNING = NORM | PRI;
export const CONTROL_AFTER_RESET = 0x3333;

export const portControlsIn = (control: number, port: number): number =>
  (control >> (PORT_CONTROL_BITS * port)) & 0xf;

export const isCounted = (control: number, priority: Priority): boolean =>
  (control & (NORM << priority)) !== 0;

/** Disable overrides block, which overrides flush. */
export function outputStateOf(portControls: number): OutputState {
  if (portControls & ControlBit.disableOutput) return 'disabled';
  if (portControls & ControlBit.block) return 'blocked';
  return portControls & ControlBit.flush ? 'flushing' : 'enabled';
}
