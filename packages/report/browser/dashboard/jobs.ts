import type { DashboardView, FinishedJob, JobLabel } from '@floe/machine';
import { badge, element, note, section, sideBySide, type Child } from '../dom.ts';
import { counted } from '../format.ts';
import { button, Region } from './widgets.ts';

export const machineOf = ({ nodes, protocol }: JobLabel) =>
  `${counted(nodes, 'node')} with ${protocol}`;

function row(job: JobLabel, mark: Child, remark: string | null, action: Child): HTMLElement {
  const title = element('b', {}, `${job.id}. ${job.program}`);
  const about = element(
    'div',
    {},
    title,
    ' ',
    mark,
    note(machineOf(job)),
    remark !== null && note(remark),
  );
  return element('li', {}, about, action);
}

const listOf = (rows: HTMLElement[], empty: string) => [
  rows.length > 0 ? element('ul', { class: 'jobs' }, ...rows) : note(empty),
];

/** The queue, and the jobs that have finished. */
export class JobLists {
  readonly root: HTMLElement;
  private readonly queue: Region<(JobLabel & { state: string })[]>;
  private readonly finished: Region<FinishedJob[]>;

  constructor(cancel: (job: number) => void, openReport: (job: number) => void) {
    this.queue = new Region((jobs) =>
      listOf(
        jobs.map((job) =>
          row(
            job,
            job.state,
            null,
            button('Cancel', `Cancel job ${job.id}`, () => cancel(job.id)),
          ),
        ),
        'The queue is empty.',
      ),
    );
    const report = ({ id, hasReport }: FinishedJob) =>
      hasReport
        ? button('Report', `Report of job ${id}`, () => openReport(id))
        : note('No room to keep its report');
    this.finished = new Region((jobs) =>
      listOf(
        jobs.map((job) => row(job, badge(job.verdict), job.error, report(job))),
        'No job has finished yet.',
      ),
    );
    this.root = sideBySide(
      section('Queue', this.queue.root),
      section('Finished', this.finished.root),
    );
  }

  show({ running, waiting, finished }: DashboardView): void {
    const inState = (state: string) => (job: JobLabel) => {
      const { id, program, nodes, protocol } = job;
      return { id, program, nodes, protocol, state };
    };
    const first = running ? [inState('running')(running)] : [];
    this.queue.show([...first, ...waiting.map(inState('waiting'))]);
    this.finished.show(finished);
  }
}
