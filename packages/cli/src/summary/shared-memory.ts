import {
  blockBytesOf,
  formatBytes,
  formatCount,
  formatDuration,
  memoryKindOf,
  protocolFlags,
  protocolNamed,
  settingsIn,
  type Result,
} from '@floe/machine';
import { number, percent, type Parts } from './parts.ts';

const MOST_NAMES = 8;

export function memoryParts(result: Result): Parts {
  const { config, totals, missLatency, memory } = result;
  const units =
    memoryKindOf(config) === 'mutable'
      ? `${formatBytes(config.blockSize)} blocks`
      : formatCount(memory.sharedBytes / blockBytesOf(config), 'cell');
  const work = [
    [
      'misses',
      `${formatCount(totals.readMisses, 'read')} and ${formatCount(totals.writeMisses, 'write')} in ${formatCount(totals.reads + totals.writes, 'access', 'accesses')}`,
    ],
    totals.readMisses + totals.writeMisses > 0 && [
      'median miss',
      `${formatDuration(missLatency.modelledNs.p50 / 1e6)} modelled; ${formatDuration(missLatency.wallUs.p50 / 1e3)} wall`,
    ],
    [
      'coherence',
      (['invalidation', 'eviction', 'relocation'] as const)
        .map((name) => formatCount(totals[`${name}s`], name))
        .join(', '),
    ],
    ...protocolRows(result),
    ...taskRows(result),
    ...cachingRows(result),
  ];
  return {
    design: [config.protocol, ...protocolFlags(config.protocol, settingsIn(config))].join(' '),
    memory: [
      [
        'memory',
        `${formatBytes(memory.sharedBytes)} shared, in ${units}; ${formatBytes(memory.bytesPerNode)} a node, ${percent(memory.pressure)} pressure`,
      ],
    ],
    work: work.filter((row) => row !== false),
  };
}

function protocolRows({ config, totals }: Result): string[][] {
  const { counters = {} } = protocolNamed(config.protocol, null, settingsIn(config));
  const texts = Object.entries(counters).map(
    ([name, words]) => `${(totals[name as 'messages'] ?? 0).toLocaleString('en-US')} ${words}`,
  );
  return texts.length > 0 ? [[config.protocol, texts.join(', ')]] : [];
}

function taskRows({ tasks, config, nodes }: Result): string[][] {
  if (!tasks) return [];
  const working = nodes.filter((node) => node.tasks?.executions).length;
  const where = `${formatCount(tasks.executions, 'execution')} on ${formatCount(working, 'node')}`;
  return [
    ['tasks', `${where}, ${formatCount(tasks.migrations, 'migration')} under ${config.scheduling}`],
  ];
}

function cachingRows({ tints = [], curiosity = [] }: Result): string[][] {
  const ofTints = tints.map(({ name, hits, misses, relocations, overrides }) => {
    const rate =
      hits === undefined ? '' : ` (${((100 * hits) / (hits + misses || 1)).toFixed(2)}% hits)`;
    return [
      'tint',
      `${name}: ${formatCount(misses, 'miss', 'misses')}${rate}, ${formatCount(relocations, 'relocation')}, ${formatCount(overrides, 'override')}`,
    ];
  });
  const ofRegions = curiosity.map(({ name, offered, taken, used, bytes }) => [
    'curiosity',
    `${name}: ${number(offered)} offered, ${number(taken)} taken, ${number(used)} used; ${formatBytes(bytes)} pushed`,
  ]);
  return [...ofTints.slice(0, MOST_NAMES), ...ofRegions.slice(0, MOST_NAMES)];
}
