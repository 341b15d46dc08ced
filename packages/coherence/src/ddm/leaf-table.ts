/**
 * The frames of a memory. A leaf decides nothing: it obeys its controller's commands in the order
 * of the bus, and so its state is always one that the controller had a moment ago.
 */
import type { Permission } from '../attraction-memory.ts';
import { never, stay, to, type Table } from '../table.ts';
import { descriptionsOf, toLeaf, type Command } from './messages.ts';

const states = {
  Invalid: 'No copy and no frame',
  Shared: 'A copy to read',
  Exclusive: 'A copy to read and write',
};

export type LeafState = keyof typeof states;

export const permissionIn: Readonly<Record<LeafState, Permission>> = {
  Invalid: 'none',
  Shared: 'read',
  Exclusive: 'write',
};

export interface LeafContext {
  strict: boolean;
  data: Uint8Array | undefined;
  /** The item's frame. An action that asks for it when there is none takes one. */
  frame(): Uint8Array;
  reply(kind: 'Value' | 'Invalidated', data?: Uint8Array): void;
  proceed(): void;
}

export type LeafTable = Table<LeafState, Command, LeafContext>;

function storeData(context: LeafContext): void {
  context.frame().set(context.data!);
}

function sendValue(context: LeafContext): void {
  context.reply('Value', context.frame().slice());
}

export function acknowledgeIfStrict(context: LeafContext): void {
  if (context.strict) context.reply('Invalidated');
}

function proceed(context: LeafContext): void {
  context.proceed();
}

const holding = {
  Go: stay(proceed),
  Supply: to('Shared', sendValue),
  Surrender: to('Invalid', sendValue),
  ...never('Copy', 'OnlyCopy', 'Install'),
};

export const leafTable: LeafTable = {
  name: 'leaf',
  states,
  events: descriptionsOf(toLeaf),
  rows: {
    Invalid: {
      Copy: to('Shared', storeData, proceed),
      OnlyCopy: to('Exclusive', storeData, proceed),
      Install: to('Exclusive', storeData),
      ...never('Grant', 'Go', 'Invalidate', 'Supply', 'Surrender'),
    },
    Shared: {
      ...holding,
      Grant: to('Exclusive', proceed),
      Invalidate: to('Invalid', acknowledgeIfStrict),
    },
    Exclusive: { ...holding, ...never('Grant', 'Invalidate') },
  },
};
