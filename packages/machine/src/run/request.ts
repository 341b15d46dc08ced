import type { FileCall, FileReply, Region } from '@floe/processor';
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
  /** Serves a C program's files and standard input. It never rejects. */
  files(call: FileCall): Promise<FileReply>;
  progress(progress: Progress): void;
}

/** For a run that has no user behind it. */
export const noFiles = (): Promise<FileReply> => Promise.resolve({ error: 'EACCES', value: 0 });

/** Each process writes its log in `logFolder`. */
export type Engine = (request: RunRequest, logFolder: string) => Promise<Result>;
