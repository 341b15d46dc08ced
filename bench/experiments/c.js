import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { command, floe, scratchPath } from '../measure.js';

const PROGRAMS = {
  stencil: 'five-point stencil',
  multiply: 'matrix multiply',
  sort: 'radix sort',
  bodies: 'n-body forces',
  tree: 'search tree',
};

/** Each program times its own kernel, after touching its data. */
function timed(printed) {
  const [checksum, ms] = printed.trim().split(' ');
  return { checksum, ms: Number(ms) };
}

/** This is slow and has no target, so it is measured only once. */
const cachegrindMs = {};

function measure(program) {
  const [source, native] = [`programs/c/${program}.c`, scratchPath(program)];
  if (!existsSync(native)) command('gcc', '-O2', source, '-o', native, '-lm');
  const gcc = timed(command(native));
  const { stdout, totals } = floe(source, { nodes: 1 });
  assert.equal(timed(stdout).checksum, gcc.checksum);
  assert(totals.readMisses + totals.writeMisses < 20);
  const valgrind = [
    '--tool=cachegrind',
    '--cache-sim=yes',
    `--cachegrind-out-file=${scratchPath('counts')}`,
  ];
  cachegrindMs[program] ??= timed(command('valgrind', ...valgrind, native)).ms;
  return { floe: timed(stdout).ms, gcc: gcc.ms, cachegrind: cachegrindMs[program] };
}

export function c() {
  const times = Object.keys(PROGRAMS).map(measure);
  const mean = (key) =>
    times.reduce((product, time) => product * time[key], 1) ** (1 / times.length);
  const common = { unit: ' ms', against: '`gcc -O2`' };
  return [
    ...Object.values(PROGRAMS).map((name, at) => ({
      ...common,
      name: `C: ${name}`,
      floe: times[at].floe,
      baseline: times[at].gcc,
      atMost: 4,
    })),
    { ...common, name: 'C: geometric mean', floe: mean('floe'), baseline: mean('gcc'), atMost: 2 },
    {
      ...common,
      name: 'C: the same',
      floe: mean('floe'),
      against: 'cachegrind',
      baseline: mean('cachegrind'),
    },
  ];
}
