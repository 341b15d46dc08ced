/** The eight rules by which a node picks, from its view alone, where an evicted block should go. */
import type { Geometry } from '../geometry.ts';
import type { Entry, ViewState } from './mirror.ts';

/** The first that any node meets wins. `victim` asks for a frame with the evicted block's tag. */
const RULES: readonly { state: ViewState; victim: boolean }[] = [
  { state: 'Shared', victim: true }, // 1. It displaces nothing.
  { state: 'InvWExcl', victim: true }, // 2. That node is asking to write it,
  { state: 'InvWShar', victim: true }, // 3. or to read it,
  { state: 'Inv', victim: true }, // 4. or used it lately.
  { state: 'Inv', victim: false }, // 5. It destroys no copy.
  { state: 'Shared', victim: false }, // 6. A copy can be spared.
  { state: 'InvWShar', victim: false }, // 7. That may be Shared by the time the block comes.
  { state: 'InvWExcl', victim: false }, // 8. The last resort, which is usually refused.
];

const FREE_FRAME = RULES.findIndex(({ state, victim }) => state === 'Inv' && !victim);

/** The nodes that meet a rule, best first. Ties go to the fewest owned blocks, then the lowest number. */
export function destinations(
  victim: number,
  view: readonly Entry[],
  evictor: number,
  { nodes, ways }: Geometry,
): number[] {
  const survey = Array.from({ length: nodes }, (_, node) => ({
    node,
    rule: Infinity,
    owned: 0,
    neverUsed: ways,
  }));
  for (const { node, block, state } of view) {
    const candidate = survey[node]!;
    const met = RULES.findIndex(
      (rule) => rule.state === state && (block === victim || !rule.victim),
    );
    if (met < 0) candidate.owned++;
    else candidate.rule = Math.min(candidate.rule, met);
    candidate.neverUsed--;
  }
  for (const candidate of survey)
    if (candidate.neverUsed > 0) candidate.rule = Math.min(candidate.rule, FREE_FRAME);
  return survey
    .filter(({ node, rule }) => node !== evictor && rule < Infinity)
    .sort((a, b) => a.rule - b.rule || a.owned - b.owned)
    .map(({ node }) => node);
}
