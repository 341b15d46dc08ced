import type { DashboardView, Glimpse } from '@floe/machine';
import { code, element, listing, note, section } from '../dom.ts';
import { counted, duration } from '../format.ts';
import type { Send } from './connection.ts';
import { machineOf } from './jobs.ts';
import { LiveTree } from './live-tree.ts';
import { Pulse } from './pulse.ts';
import { STATES } from './states.ts';
import { button, Region, setText } from './widgets.ts';

const MOST_NAMED = 8;

function headlineOf({ running, absent }: DashboardView, standing: boolean): string {
  const more = absent.length > MOST_NAMED ? ` and ${absent.length - MOST_NAMED} more` : '';
  const missing = standing && absent.length > 0;
  const waiting = `Waiting for ${absent.slice(0, MOST_NAMED).join(', ')}${more} to join.`;
  if (!running) return missing ? waiting : 'No job is running.';
  const job = `Job ${running.id}, ${running.program} on ${machineOf(running)}`;
  if (running.glimpse)
    return `${job}, has run for ${Math.floor(running.glimpse.elapsedMs / 1000)} s.`;
  return `${job}, has the machine. ${missing ? waiting : 'Its program is starting or ending.'}`;
}

const nodeCard = ({ name, state, work }: Glimpse['nodes'][number], unit: Glimpse['unit']) =>
  element(
    'li',
    { style: `--state: ${STATES[state].colour}` },
    element('b', {}, name),
    ` ${STATES[state].text}`,
    note(counted(work, ...unit)),
  );

/** The machine and the job on it: the tree, its faults, progress, the nodes and the output. */
export class MachineSection {
  readonly root: HTMLElement;
  readonly tree = new LiveTree((type, target) => this.send({ type, job: this.job, target }));
  private readonly headline = element('p', {});
  private readonly hint = note('');
  private readonly pulse = new Pulse();
  private readonly nodes = element('ul', { class: 'nodes', 'aria-label': 'Nodes' });
  private readonly output = listing('');
  private readonly faults = new Region((faults: Glimpse['faults']) =>
    faults.map(({ text, target }) =>
      element(
        'p',
        { class: 'finding' },
        code(text),
        target !== null &&
          button('Mend', `Mend ${target}`, () =>
            this.send({ type: 'mend', job: this.job, target }),
          ),
      ),
    ),
  );
  private job = 0;

  constructor(private readonly send: Send) {
    const { headline, tree, hint, faults, pulse, nodes, output } = this;
    output.ariaLabel = 'The program’s latest output';
    this.root = section(
      'The machine',
      headline,
      tree.root,
      hint,
      faults.root,
      pulse.root,
      nodes,
      output,
    );
  }

  /** A launcher that is not `standing` starts and ends its daemons with its job. */
  show(view: DashboardView, standing: boolean): void {
    const { running } = view;
    const { glimpse = null, packetsPerSecond = {} } = running ?? {};
    this.job = running?.id ?? 0;
    setText(this.headline, headlineOf(view, standing));
    this.tree.show({ glimpse, packetsPerSecond, absent: standing ? view.absent : [] });
    setText(
      this.hint,
      glimpse
        ? `A wider line carries more packets. Click a link or router to break it, and again to mend it, or use the arrow keys and Enter. The job aborts if a node is cut off for ${duration(glimpse.unreachableAfterMs * 1e6)}.`
        : 'While a job runs, the tree shows its traffic, and you can break its links and routers.',
    );
    this.faults.show(glimpse?.faults ?? []);
    this.pulse.show(running);
    this.nodes.replaceChildren(
      ...(glimpse?.nodes.map((node) => nodeCard(node, glimpse.unit)) ?? []),
    );
    const printed = [glimpse?.stdout, glimpse?.stderr].map((text) => text?.trimEnd());
    setText(this.output, printed.filter(Boolean).join('\n'));
  }
}
