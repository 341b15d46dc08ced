/** Known defects, which show that the checks can fail. */
import type { CheckSize } from '../protocol.ts';
import { stay, to, withCell, type Cell } from '../table.ts';
import {
  clearBuffer,
  eraseBelow,
  leaveBelow,
  readToWriteAbove,
  takeValue,
  upAbove,
  type Context,
} from './actions.ts';
import type { Tables } from './design.ts';
import type { DirectoryState } from './directory-states.ts';
import { acknowledgeIfStrict } from './leaf-table.ts';

interface Mutant {
  name: string;
  description: string;
  checkSize?: CheckSize;
  plant: (tables: Tables) => Tables;
}

const blank = stay<Context>();

/** It takes a fresh copy when one comes, so that the defect shows as a wrong value. */
function staleSharer(tables: Tables): Tables {
  const { rows } = tables.leaf;
  const { Copy, OnlyCopy, Install } = rows.Invalid;
  const Invalidate = stay(acknowledgeIfStrict);
  const Shared = { ...rows.Shared, Invalidate, Copy, OnlyCopy, Install };
  return { ...tables, leaf: { ...tables.leaf, rows: { ...rows, Shared } } };
}

function bufferedUp(context: Context): void {
  context.above('Up', { data: context.line.data });
}

function asPrinted(tables: Tables): Tables {
  let { memory, above, below } = tables;
  const states = Object.keys(above.states) as DirectoryState[];
  const erases = (cell: Cell<DirectoryState, Context>) =>
    cell.kind === 'transition' && cell.next === 'Erasing';

  // A directory that sends an erase down is invalid at once, and believes whatever comes up next.
  for (const state of states) {
    for (const event of ['Erase', 'Leave'] as const) {
      if (erases(above.rows[state][event]))
        above = withCell(above, state, event, to('Invalid', eraseBelow));
    }
    below = withCell(below, state, 'Echo', blank);
  }
  for (const event of [
    'EraseBelow',
    'DataBelow',
    'AnsweredOutBelow',
    'OutBelow',
    'UpBelow',
  ] as const)
    below = withCell(below, 'Invalid', event, blank);
  for (const event of ['ReadBelow', 'ReadToWriteBelow'] as const)
    below = withCell(below, 'Waiting', event, blank);

  // A leave takes the item from a writer, and expects nothing to cross it.
  const giveUp = to('ReadingToWrite', takeValue, upAbove, readToWriteAbove);
  memory = withCell(memory, 'Waiting', 'LeaveSelected', giveUp);
  const giveUpBuffered = to('ReadingToWrite', bufferedUp, clearBuffer, readToWriteAbove);
  memory = withCell(memory, 'WaitingToFill', 'LeaveSelected', giveUpBuffered);
  above = withCell(above, 'Waiting', 'LeaveSelected', to('Leaving', leaveBelow));
  below = withCell(below, 'Leaving', 'EraseBelow', blank);
  below = withCell(below, 'Leaving', 'OutBelow', blank);
  below = withCell(below, 'ReplacingExclusive', 'OutBelow', below.rows.Exclusive.OutBelow);
  return { ...tables, memory, above, below };
}

export const mutants: readonly Mutant[] = [
  {
    name: 'stale-sharer',
    description: 'A sharer ignores an invalidation and keeps its copy',
    plant: staleSharer,
  },
  {
    name: 'as-printed',
    description: "The paper's tables, which do not allow for the delay in a directory's buffers",
    checkSize: { nodes: 4, blocks: 1, settings: { fanout: 2, acknowledge: 'early' } },
    plant: asPrinted,
  },
];
