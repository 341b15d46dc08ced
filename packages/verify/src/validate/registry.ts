import type { Group } from './figure.ts';
import { arctic } from './groups/arctic.ts';
import { columns } from './groups/columns.ts';
import { ddmBounds } from './groups/ddm.ts';
import { monsoon, monsoonGraph } from './groups/monsoon.ts';
import { parcChip } from './groups/parc-chip.ts';
import { parcSnapshots } from './groups/parc-snapshots.ts';
import { parcSustained } from './groups/parc-sustained.ts';
import { phd } from './groups/phd.ts';
import { startNgPenalties, startNgRanking } from './groups/start-ng.ts';
import { latencyTolerance, lifetimes, placement } from './groups/tagged-token.ts';
import { tokenCache } from './groups/token-cache.ts';
import { voyagerBandwidth } from './groups/voyager-bandwidth.ts';
import { voyagerMessages } from './groups/voyager-messages.ts';
import { vsrControlMemory, vsrShortTags } from './groups/vsr-control-memory.ts';
import { vsrOrderings } from './groups/vsr-orderings.ts';

/** In the order in which they are shown. */
export const groups: readonly Group[] = [
  voyagerMessages,
  voyagerBandwidth,
  arctic,
  parcChip,
  parcSnapshots,
  parcSustained,
  ddmBounds,
  phd,
  vsrControlMemory,
  vsrShortTags,
  ...vsrOrderings,
  startNgRanking,
  startNgPenalties,
  columns,
  monsoon,
  monsoonGraph,
  tokenCache,
  latencyTolerance,
  placement,
  lifetimes,
];
