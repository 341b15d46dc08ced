/**
 * ECOLI, from R. Moore, B. Klauer and K. Waldschmidt, "Automatic Scheduling for Cache Only Memory
 * Architectures" (1998). Nothing in the paper clones a framelet, so Clone and Original are left
 * out. The answers to an Inject, and the queueing while Leaving, are our own reconstruction.
 */
import { never, stay, to, type Table } from '../table.ts';
import {
  accept,
  erase,
  forwardOperand,
  forwardQueued,
  inject,
  install,
  queueOperand,
  refuse,
  resume,
  sendOperand,
  storeOperand,
  tellCreator,
  withdraw,
  type Occasion,
} from './actions.ts';

const states = {
  Invalid: 'The framelet is not here',
  Exclusive: 'The only copy. It joins the ready queue with its last operand',
  Leaving: 'Sent to another node, which has yet to answer. It cannot run',
};

const events = {
  Create: 'A thread on this node has created the framelet',
  LocalApply: 'A thread on this node has an operand for it',
  RemoteApply: 'An operand has come from another node',
  Run: 'The processor takes it',
  Evict: 'The policy sends it away',
  Inject: 'It has come from another node, and its set or the waiting buffer has room',
  InjectUnwanted:
    'It has come, but neither has room, or it is only for an idle node and this is none',
  InjectAck: 'Another node has accepted it',
  InjectNack: 'Another node has refused it',
};

export type FrameletState = keyof typeof states;
export type FrameletEvent = keyof typeof events;
export type FrameletTable = Table<FrameletState, FrameletEvent, Occasion>;

export const frameletTable: FrameletTable = {
  name: 'framelet',
  states,
  events,
  rows: {
    Invalid: {
      Create: to('Exclusive', install),
      LocalApply: stay(sendOperand),
      RemoteApply: stay(forwardOperand),
      Inject: to('Exclusive', install, accept),
      InjectUnwanted: stay(refuse),
      ...never('Run', 'Evict', 'InjectAck', 'InjectNack'),
    },
    Exclusive: {
      LocalApply: stay(storeOperand),
      RemoteApply: stay(storeOperand),
      Run: to('Invalid', withdraw, erase),
      Evict: to('Leaving', withdraw, inject),
      ...never('Create', 'Inject', 'InjectUnwanted', 'InjectAck', 'InjectNack'),
    },
    Leaving: {
      LocalApply: stay(queueOperand),
      RemoteApply: stay(queueOperand),
      // It has gone round by a third node, and overtaken the answer to our own Inject.
      Inject: stay(refuse),
      InjectUnwanted: stay(refuse),
      InjectAck: to('Invalid', tellCreator, forwardQueued, erase),
      InjectNack: to('Exclusive', resume),
      ...never('Create', 'Run', 'Evict'),
    },
  },
};
