import type { RunContent } from '../../src/content.ts';
import { details, listing, note, section, type Child } from '../dom.ts';
import { columnSection, curiositySection } from './caching.ts';
import { protocolSection } from './counters.ts';
import { dataSection } from './data.ts';
import { dataflowSections } from './dataflow.ts';
import { graphSection } from './graph.ts';
import { heading } from './heading.ts';
import { memorySection } from './memory.ts';
import { missSection } from './misses.ts';
import { networkSection } from './network.ts';
import { progressSection } from './progress.ts';
import { taskSection } from './tasks.ts';
import { timeSection } from './time.ts';
import { watchedSection } from './watched.ts';

/** A section with nothing measured behind it is left out. */
export function runPage(content: RunContent): Child[] {
  const { result } = content;
  const { profile, stdout, stderr } = result;
  const silent = result.nodes.filter(({ modelledNs }) => modelledNs === undefined);
  return [
    ...heading(content),
    silent.length > 0 &&
      note(
        `Nothing was heard from ${silent.map(({ name }) => name).join(', ')}, so the figures leave that out.`,
      ),
    profile && timeSection(profile),
    taskSection(content),
    ...dataflowSections(content),
    graphSection(content),
    profile && missSection(result, profile),
    profile && dataSection(result, profile),
    ...(result.watched ?? []).map(watchedSection),
    networkSection(content),
    memorySection(content),
    columnSection(result),
    curiositySection(result),
    protocolSection(content),
    progressSection(content),
    Boolean(stdout || stderr) &&
      section(
        'What the program printed',
        Boolean(stdout) && details('Standard output', listing(stdout)),
        Boolean(stderr) && details('Standard error', listing(stderr)),
      ),
  ];
}
