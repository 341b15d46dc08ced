import type { FinishedJob, Job, JobLabel, Result } from '@floe/machine';

const MOST_FINISHED = 20;
const MOST_RESULT_BYTES = 32 * 2 ** 20;
const LONGEST_TEXT = 300;

/** How whoever runs a job says how far it has got. */
export interface Posting {
  begin(): void;
  /** There is no result if the job was refused, or never began. */
  end(result?: Result): void;
}

/** The jobs that wait, the one that runs, and the results of the last few. */
export class JobBoard {
  running: JobLabel | undefined;
  private readonly unfinished = new Map<JobLabel, () => void>();
  private kept: { label: Omit<FinishedJob, 'hasReport'>; json: Buffer | undefined }[] = [];
  private lastId = 0;

  constructor(
    private readonly changed: () => void,
    private readonly mostResultBytes = MOST_RESULT_BYTES,
  ) {}

  get waiting(): JobLabel[] {
    return [...this.unfinished.keys()].filter((label) => label !== this.running);
  }

  get finished(): FinishedJob[] {
    return this.kept.map(({ label, json }) => ({ ...label, hasReport: json !== undefined }));
  }

  post({ program, config: { nodes, protocol } }: Job, cancel: () => void): Posting {
    const label = {
      id: ++this.lastId,
      program: program.name.slice(-LONGEST_TEXT),
      nodes,
      protocol: program.kind === 'dataflow' ? 'dataflow' : protocol,
    };
    this.unfinished.set(label, cancel);
    this.changed();
    return {
      begin: () => {
        this.running = label;
        this.changed();
      },
      end: (result) => {
        this.unfinished.delete(label);
        if (this.running === label) this.running = undefined;
        if (result) this.keep(label, result);
        this.changed();
      },
    };
  }

  cancel(id: number): void {
    for (const [label, cancel] of this.unfinished) if (label.id === id) cancel();
  }

  /** The result as JSON, if it is still kept. */
  resultOf(id: number): string | undefined {
    return this.kept.find(({ label }) => label.id === id)?.json?.toString();
  }

  private keep(job: JobLabel, { traces, ...result }: Result): void {
    // A copy, since a slice of a string keeps the whole of it alive.
    const error = structuredClone(result.error?.message.split('\n', 1)[0]!.slice(0, LONGEST_TEXT));
    const label = { ...job, verdict: result.verdict, error: error ?? null };
    const json = Buffer.from(JSON.stringify(result));
    this.kept = [{ label, json }, ...this.kept].slice(0, MOST_FINISHED);
    let room = this.mostResultBytes;
    for (const entry of this.kept) {
      if (entry.json && entry.json.length <= room) room -= entry.json.length;
      else entry.json = undefined;
    }
  }
}
