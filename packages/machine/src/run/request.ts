import type { Region } from '@floe/processor';
import type { Job } from './job.ts';
import type { Result } from './result.ts';

export interface Progress {
  phase: 'queued' | 'starting' | 'running' | 'verifying';
  misses: number;
  finishedNodes: number;
}

/** One run, as it is handed to an engine. */
export interface RunRequest {
  job: Job;
  /** The program's names for its blocks. */
  regions: readonly Region[];
  signal: AbortSignal;
  print(stream: 'stdout' | 'stderr', text: string): void;
  progress(progress: Progress): void;
}

/** Each process writes its log in `logFolder`. */
export type Engine = (request: RunRequest, logFolder: string) => Promise<Result>;
