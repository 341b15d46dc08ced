import type { Message, MessageKind } from '../message.ts';

export const messages = {
  Read: { role: 'request', description: 'Asks for a cell, now or whenever it is written' },
  Write: { role: 'request', description: "Carries a cell's one value, and gets no answer" },
  Swap: { role: 'request', description: 'Carries a word to exchange for the one at the home' },
  Reply: { role: 'reply', description: "Carries a cell's value, and says who wrote it" },
  Swapped: { role: 'reply', description: 'Carries the word that a swap replaced' },
} satisfies Record<string, MessageKind>;

export type CellMessage = Message<keyof typeof messages>;

export const counters = {
  cellWrites: 'cells written',
  cellReads: 'reads sent to a home',
  deferredReads: 'deferred there',
  resumedReads: 'reads resumed',
  droppedReplies: 'replies dropped',
  spills: 'spills',
  swaps: 'swaps',
};
