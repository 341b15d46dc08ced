import type { Topology } from '@floe/fabric';
import type { FaultSchedule } from '../faults/schedule.ts';
import { withAftermath } from './aftermath.ts';
import { withCellNamed } from './cell-waits.ts';
import type { Failure } from './control.ts';
import type { NodeStatus } from './node-status.ts';
import { Reports } from './reports.ts';
import type { RunRequest } from './request.ts';
import { resultOf, type Result } from './result.ts';
import { Transcript } from './transcript.ts';

/** What a supervisor learns in the course of a run, from which the result is made. */
export class Findings {
  failure: Failure | undefined;
  lostNodes: readonly string[] = [];
  output: unknown = null;
  readonly pids = new Map<string, number>();
  readonly reports = new Reports();
  readonly printed = { stdout: new Transcript(), stderr: new Transcript() };
  private readonly beganMs = performance.now();
  private startupMs: number | undefined;

  constructor(
    private readonly request: RunRequest,
    private readonly topology: Topology,
  ) {}

  programStarts(): void {
    this.startupMs = performance.now() - this.beganMs;
  }

  /** `statuses` stand in for the nodes that made no report. */
  result(faults: FaultSchedule, statuses: readonly (NodeStatus | undefined)[]): Result {
    const { topology, failure, output, pids, printed } = this;
    const { job, regions } = this.request;
    const reports = this.reports.latest;
    const lastWords = topology.nodes.map((node, id) => ({
      lost: this.lostNodes.includes(node),
      copies: reports.get(node)?.copies,
      status: reports.get(node)?.status ?? statuses[id],
    }));
    // So that repeating the run repeats what was done to it on the way.
    const config = { ...job.config, faults: [...job.config.faults, ...faults.added] };
    return resultOf({ ...job, config }, topology, {
      failure:
        failure &&
        withAftermath(
          withCellNamed(this.reports.withObstacles(failure), regions),
          lastWords,
          regions,
          job.program.kind !== 'dataflow',
        ),
      output,
      reports,
      pids,
      faults: faults.records,
      startupMs: this.startupMs ?? performance.now() - this.beganMs,
      stdout: printed.stdout.text,
      stderr: printed.stderr.text,
    });
  }
}
