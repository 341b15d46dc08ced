/**
 * StarT-Voyager's approval register, from Ang's thesis. A node has one, and so one access at a time
 * can wait for the service processor. Our firmware never locks it.
 */
import type { Host } from '../protocol.ts';
import { never, stay, to, type Table } from '../table.ts';

const states = {
  Free: 'No access waits for approval',
  Pending: 'An access has been captured, and is retried whatever the response table says',
  Ready: "The access's data is in the NIU's SRAM",
};

const events = {
  Access: 'The processor tries an access that the response table says needs approval',
  LineInDram: 'Firmware has put the line in DRAM, and its state allows the access',
  LineInSram: "Firmware has put the line in the NIU's SRAM, for want of a place in DRAM",
  Complete: 'The processor tries the access again, and its cache takes the line from SRAM',
};

export type ApprovalState = keyof typeof states;
export type ApprovalEvent = keyof typeof events;

function capture({ counters }: Host): void {
  counters.captures!++;
}

export const approvalTable: Table<ApprovalState, ApprovalEvent, Host> = {
  name: 'approval',
  states,
  events,
  rows: {
    Free: { Access: to('Pending', capture), ...never('LineInDram', 'LineInSram', 'Complete') },
    Pending: {
      // However often the bus retries, the service processor hears of it once.
      Access: stay(),
      LineInDram: to('Free'),
      LineInSram: to('Ready'),
      ...never('Complete'),
    },
    Ready: { Complete: to('Free'), ...never('Access', 'LineInDram', 'LineInSram') },
  },
};

export type ApprovalTable = typeof approvalTable;
