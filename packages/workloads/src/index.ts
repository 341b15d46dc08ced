import { fileURLToPath } from 'node:url';
import bandwidth from './programs/bandwidth.ts';
import barnes from './programs/barnes.ts';
import counter from './programs/counter.ts';
import fft from './programs/fft.ts';
import fib from './programs/fib.ts';
import jacobi from './programs/jacobi.ts';
import lu from './programs/lu.ts';
import matmul from './programs/matmul.ts';
import ocean from './programs/ocean.ts';
import pingpong from './programs/pingpong.ts';
import queens from './programs/queens.ts';
import radixDma from './programs/radix-dma.ts';
import radix from './programs/radix.ts';
import ring from './programs/ring.ts';
import streams from './programs/streams.ts';
import synchronise from './programs/synchronise.ts';
import water from './programs/water.ts';
import wavefront from './programs/wavefront.ts';

export interface BuiltIn {
  name: string;
  description: string;
  params: object;
  /**
   * Named sets of parameters. `vsr-coma` has the sizes in Table 6.1 of Diego R. Llanos Ferraris's
   * thesis on VSR-COMA, for the programs that are in it.
   */
  presets: Record<string, Record<string, number>>;
  /** The build puts each program in a file of its own, which runs as a user's would. */
  file: string;
}

function builtIn(
  name: string,
  { params = {} }: { params?: object },
  description: string,
  vsrComa?: Record<string, number>,
): BuiltIn {
  return {
    name,
    description,
    params,
    presets: vsrComa ? { 'vsr-coma': vsrComa } : {},
    file: fileURLToPath(new URL(`./workloads/${name}.js`, import.meta.url)),
  };
}

export const workloads: readonly BuiltIn[] = [
  builtIn('fft', fft, 'Six-step complex FFT: all-to-all transposes', { points: 65_536 }),
  builtIn('lu', lu, 'Blocked dense LU: one writer and many readers', { size: 256, tile: 16 }),
  builtIn('radix', radix, 'Radix sort: scattered writes and false sharing', {
    keys: 2 ** 20,
    radix: 1024,
  }),
  builtIn('ocean', ocean, 'Ocean currents by multigrid: nearest-neighbour sharing', { size: 258 }),
  builtIn('barnes', barnes, 'Barnes-Hut gravity: a locked octree and irregular sharing', {
    bodies: 4096,
  }),
  builtIn('water', water, 'All-pairs molecular dynamics: sums that migrate under locks'),
  builtIn('counter', counter, 'Locked and atomic counters: pure contention'),
  builtIn('fib', fib, 'Fibonacci as tasks: one for each call and each addition'),
  builtIn('queens', queens, 'Placing queens as tasks: an uneven tree search'),
  builtIn('matmul', matmul, 'Blocked matrix multiply as tasks, near their shared data'),
  builtIn('wavefront', wavefront, 'Write-once cells, each passed on as soon as it is made'),
  builtIn('jacobi', jacobi, 'Relaxation on write-once cells: a fresh grid for each step'),
  builtIn('streams', streams, 'Two streams beside a look-up table, kept apart by columns'),
  builtIn('ring', ring, 'A producer and its consumers, with curious caching'),
  builtIn('pingpong', pingpong, 'The latency of one kind of message'),
  builtIn('bandwidth', bandwidth, 'One block between two nodes, by messages or DMA'),
  builtIn('radix-dma', radixDma, 'Radix sort that shares its histograms and moves its keys by DMA'),
  builtIn(
    'synchronise',
    synchronise,
    'A lock, barrier or counter, of active messages or of memory',
  ),
];
