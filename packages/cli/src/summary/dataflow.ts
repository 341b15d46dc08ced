import { formatCount, type Result } from '@floe/machine';
import { number, percent, type Parts } from './parts.ts';

export function dataflowParts({ config }: Result, totals: NonNullable<Result['dataflow']>): Parts {
  const { instructions, cycles, tokens, cacheHitRate, meanMatchNs } = totals;
  const work = [
    [
      'work',
      `${formatCount(instructions, 'instruction')} in ${formatCount(cycles, 'cycle')}: ${(instructions / (cycles || 1)).toFixed(2)} a cycle, with the pipelines ${percent(totals.utilisation)} busy`,
    ],
    [
      'tokens',
      `${number(tokens)}, of which ${percent(totals.remoteTokens / (tokens || 1))} remote; at most ${number(totals.peakTokens)} waiting in a node`,
    ],
    cacheHitRate !== undefined && [
      'token cache',
      `${(100 * cacheHitRate).toFixed(1)}% of matches; ${meanMatchNs!.toFixed(1)} ns a match`,
    ],
    [
      'contexts',
      `${number(totals.contexts)}; at most ${number(totals.peakContexts)} live in a node`,
    ],
    totals.heapRequests > 0 && [
      'heap',
      `${formatCount(totals.heapRequests, 'request')}, of which ${number(totals.deferrals)} deferred`,
    ],
  ];
  return {
    design: `dataflow with ${config.match} matching and ${config.timing} timing`,
    memory: [],
    work: work.filter((row) => row !== false),
  };
}
