/** Where the token comes from. It lasts as long as the tab, and never stays in the address. */
import { code, element, paragraph } from '../dom.ts';
import { field } from './widgets.ts';

const KEY = 'floe-token';

export function knownToken(): string | null {
  const [, given] = /^#token=(.+)$/.exec(location.hash) ?? [];
  if (given !== undefined) {
    sessionStorage.setItem(KEY, new URLSearchParams(`t=${given.replaceAll('+', '%2B')}`).get('t')!);
    history.replaceState(null, '', location.pathname);
  }
  return sessionStorage.getItem(KEY);
}

export class SignIn {
  readonly root: HTMLFormElement;
  private readonly input = element('input', {
    type: 'password',
    required: '',
    maxlength: '1024',
    autocomplete: 'off',
  });
  private readonly problem = element('p', { class: 'problem', role: 'alert' });

  constructor(given: (token: string) => void) {
    this.root = element(
      'form',
      { hidden: '' },
      paragraph(
        'This dashboard needs the cluster’s token. It is in ',
        code('FLOE_TOKEN'),
        ', or in the file that ',
        code('floe serve'),
        ' named as it started. Under Compose, run ',
        code('docker compose exec launcher cat /var/lib/floe/token'),
        '.',
      ),
      element(
        'div',
        { class: 'fields' },
        field('Token', this.input),
        element('button', {}, 'Connect'),
      ),
      this.problem,
    );
    this.root.onsubmit = (event) => {
      event.preventDefault();
      const token = this.input.value.trim();
      this.root.reset();
      this.problem.textContent = '';
      sessionStorage.setItem(KEY, token);
      given(token);
    };
  }

  ask(problem = ''): void {
    sessionStorage.removeItem(KEY);
    this.problem.textContent = problem;
    this.root.hidden = false;
    this.input.focus();
  }
}
