import { fileURLToPath } from 'node:url';
import counter from './programs/counter.ts';
import fft from './programs/fft.ts';
import lu from './programs/lu.ts';
import radix from './programs/radix.ts';

export interface BuiltIn {
  name: string;
  description: string;
  params: object;
  /** The build puts each program in a file of its own, which runs as a user's would. */
  file: string;
}

function builtIn(name: string, { params = {} }: { params?: object }, description: string): BuiltIn {
  return {
    name,
    description,
    params,
    file: fileURLToPath(new URL(`./workloads/${name}.js`, import.meta.url)),
  };
}

export const workloads: readonly BuiltIn[] = [
  builtIn('fft', fft, 'Six-step complex FFT: all-to-all transposes'),
  builtIn('lu', lu, 'Blocked dense LU: one writer and many readers'),
  builtIn('radix', radix, 'Radix sort: scattered writes and false sharing'),
  builtIn('counter', counter, 'Locked and atomic counters: pure contention'),
];
