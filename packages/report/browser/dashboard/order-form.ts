import type { Menu, Order } from '@floe/machine';
import { element, note, section } from '../dom.ts';
import { field } from './widgets.ts';

const choice = (names: string[]) =>
  element('select', {}, ...names.map((name) => element('option', {}, name)));

/** Starts a built-in workload. The launcher checks the values, as `floe run` would. */
export class OrderForm {
  readonly root: HTMLElement;
  private readonly problem = element('p', { class: 'problem', role: 'alert' });
  private readonly start = element('button', { class: 'primary' }, 'Start');

  constructor(menu: Menu, mostNodes: number, place: (order: Order) => void) {
    const workload = choice(menu.workloads.map(({ name }) => name));
    const protocol = choice(menu.protocols);
    const most = String(mostNodes);
    const nodes = element('input', {
      type: 'number',
      required: '',
      min: '1',
      max: most,
      value: most,
    });
    const params = element('span', { class: 'params' });
    const about = note('');
    const showWorkload = () => {
      const { description, params: defaults } = menu.workloads[workload.selectedIndex]!;
      about.textContent = `${description}. Raise its size to give yourself time to break something.`;
      params.replaceChildren(
        ...Object.entries(defaults).map(([name, value]) =>
          field(
            name,
            element('input', { name, value: String(value), required: '', maxlength: '200' }),
          ),
        ),
      );
    };
    workload.onchange = showWorkload;
    showWorkload();

    const form = element(
      'form',
      { class: 'fields' },
      field('Workload', workload),
      field('Nodes', nodes),
      field('Protocol', protocol),
      params,
      this.start,
    );
    form.onsubmit = (event) => {
      event.preventDefault();
      if (this.start.ariaDisabled === 'true') return;
      this.start.ariaDisabled = 'true';
      this.problem.textContent = '';
      const inputs = [...params.querySelectorAll('input')];
      place({
        workload: workload.value,
        nodes: nodes.value,
        protocol: protocol.value,
        params: inputs.map(({ name, value }) => ({ name, text: value.trim() })),
      });
    };
    this.root = section('Start a workload', form, about, this.problem);
  }

  /** The last order has been queued, or has not because of `problem`. */
  settle(problem = ''): void {
    this.start.ariaDisabled = 'false';
    this.problem.textContent = problem;
  }
}
