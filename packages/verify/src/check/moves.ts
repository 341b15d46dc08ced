/** The machine's moves, in words. */
import type { Letter } from './inboxes.ts';
import type { Step } from './node-states.ts';
import type { Move } from './state-space.ts';

export function describeMove(move: Move): string {
  const [what, cells] =
    'steps' in move
      ? [
          delivery(move.stimulus.letter),
          move.steps.map((step) => `n${step.node}: ${cellsOf(step)}`).join('; '),
        ]
      : [cause(move), cellsOf(move)];
  return cells ? `${what}  (${cells})` : what;
}

export const cellsOf = ({ cells }: Pick<Step, 'cells'>) =>
  cells.map(({ table, state, event, block }) => `${table} ${block} ${state}/${event}`).join(', ');

export const delivery = ({ message: { source, destination, kind, block } }: Letter) =>
  `n${source} → n${destination} ${kind} ${block}`;

function cause({ node, stimulus }: Step): string {
  switch (stimulus.kind) {
    case 'receive':
      return delivery(stimulus.letter);
    case 'displace':
      return `n${node} makes room for another block`;
    case 'publish':
      return `n${node} publishes block ${stimulus.block}`;
    case 'release':
      return `n${node} completes its access`;
    case 'request': {
      const { demand } = stimulus;
      if ('ifZeroAt' in demand) return `n${node} tests and sets block ${demand.block}`;
      if (demand.kind === 'access') return `n${node} ${demand.need}s block ${demand.block}`;
      return `n${node} fetches blocks ${demand.block} to ${demand.block + demand.count - 1} ahead, to ${demand.need}`;
    }
  }
}
