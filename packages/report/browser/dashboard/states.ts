import type { Glimpse } from '@floe/machine';

type State = Glimpse['nodes'][number]['state'];

/** How each state of a node is shown, in the colours that a report gives its time. */
export const STATES: Record<State, { text: string; colour: string }> = {
  running: { text: 'computing', colour: 'var(--colour-1)' },
  missing: { text: 'waiting for a block', colour: 'var(--colour-2)' },
  'at-lock': { text: 'waiting for a lock', colour: 'var(--colour-3)' },
  'at-barrier': { text: 'at a barrier', colour: 'var(--colour-4)' },
  'threads-asleep': { text: 'threads asleep', colour: 'var(--colour-5)' },
  'at-cells': { text: 'waiting for a write', colour: 'var(--colour-2)' },
  'at-niu': { text: 'waiting for its NIU', colour: 'var(--colour-5)' },
  idle: { text: 'waiting for work', colour: 'var(--colour-5)' },
  finished: { text: 'finished', colour: 'var(--colour-7)' },
  paused: { text: 'paused', colour: 'var(--bad)' },
};
