/** Parts of a page that changes under its user's hands. */
import { element, type Child } from '../dom.ts';

export function button(text: string, name: string, press: () => void): HTMLButtonElement {
  const made = element('button', { type: 'button', 'aria-label': name }, text);
  made.onclick = press;
  return made;
}

export const field = (label: string, control: HTMLElement) =>
  element('label', {}, element('span', {}, label), control);

/** Text that has not changed is left alone, so that it stays selected and is not read out again. */
export function setText(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** Drawn afresh only when its data changes, and then the keyboard keeps its place. */
export class Region<Data> {
  readonly root = element('div', { tabindex: '-1', class: 'region' });
  private shown: string | undefined;

  constructor(private readonly draw: (data: Data) => Child[]) {}

  show(data: Data): void {
    const { root } = this;
    const json = JSON.stringify(data);
    if (json === this.shown) return;
    this.shown = json;
    const focused = root.contains(document.activeElement) ? document.activeElement : null;
    root.replaceChildren(element('div', {}, ...this.draw(data)));
    if (!focused) return;
    const same = [...root.querySelectorAll('button')].find(
      ({ ariaLabel }) => ariaLabel === focused.ariaLabel,
    );
    (same ?? root).focus({ preventScroll: true });
  }
}
