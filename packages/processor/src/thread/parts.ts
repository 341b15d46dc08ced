import { CellSynchronisation } from '../cells/cell-synchronisation.ts';
import { FlaggedCells } from '../cells/flagged-cells.ts';
import { NativeCells } from '../cells/native-cells.ts';
import type { Layout, Parts } from '../layout.ts';
import type { ThreadSetup } from '../setup.ts';
import type { Core } from './core.ts';
import { sharedArrays } from './shared-arrays.ts';
import { CoherentSynchronisation, type Synchronisation } from './synchronisation.ts';

/** Builds a layout's arrays, locks and barrier out of the kind of memory that the machine has. */
export function partsFor(
  core: Core,
  setup: ThreadSetup,
  layout: () => Layout,
): Parts & Synchronisation {
  const { firstUncachedCell } = setup;
  if (firstUncachedCell === undefined) {
    return {
      ...bound(new CoherentSynchronisation(core, setup, layout)),
      array: sharedArrays(core, setup),
      cells: (region, length) => new FlaggedCells(core, setup, region, length),
    };
  }
  return {
    ...bound(new CellSynchronisation(core, setup, firstUncachedCell)),
    array: (type, region, length) => new NativeCells(core, setup, type, region, length),
    cells: (region, length) => new NativeCells(core, setup, 'f64', region, length),
  };
}

const bound = (synchronisation: Synchronisation): Synchronisation => ({
  lock: (region) => synchronisation.lock(region),
  barrier: () => synchronisation.barrier(),
});
