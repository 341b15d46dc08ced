import type { ToPage } from '@floe/machine';
import { element } from '../dom.ts';
import { button } from './widgets.ts';

export type Report = Extract<ToPage, { type: 'report' }>;

/** The report runs in a sandbox, where it cannot reach the token. */
export function showReport({ job, html, json }: Report): void {
  const title = `Report of job ${job}`;
  const links = Object.entries({ 'report.html': html, 'result.json': json }).map(([name, text]) => {
    const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
    return element('a', { href, download: name }, `Save ${name}`);
  });
  const close = button('Close', 'Close', () => dialog.close());
  close.autofocus = true;
  const dialog: HTMLDialogElement = element(
    'dialog',
    { 'aria-label': title },
    element('header', {}, element('b', {}, title), ...links, close),
    element('iframe', { title, sandbox: 'allow-scripts', srcdoc: html }),
  );
  dialog.onclose = () => {
    for (const { href } of links) URL.revokeObjectURL(href);
    dialog.remove();
  };
  document.body.append(dialog);
  dialog.showModal();
}
