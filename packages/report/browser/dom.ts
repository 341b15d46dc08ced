/** Builds elements. A string always becomes text, and never markup. */

export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export function shape<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

export const paragraph = (...children: Child[]) => element('p', {}, ...children);
export const note = (text: string) => element('p', { class: 'note' }, text);
export const code = (text: string) => element('code', {}, text);
export const listing = (text: string) => element('pre', { tabindex: '0' }, text);
export const badge = (verdict: string) =>
  element('span', { class: `badge ${verdict}` }, verdict.toUpperCase());

export const section = (title: string, ...children: Child[]) =>
  element('section', {}, element('h2', {}, title), ...children);

export const sideBySide = (...children: Child[]) => element('div', { class: 'pair' }, ...children);

export const details = (summary: string, ...children: Child[]) =>
  element('details', {}, element('summary', {}, summary), ...children);

export interface Column {
  title: string;
  numeric?: boolean;
}

export function table(columns: readonly Column[], rows: readonly Child[][]): HTMLElement {
  const cell = (tag: 'th' | 'td') => (child: Child, at: number) =>
    element(tag, columns[at]!.numeric ? { class: 'number' } : {}, child);
  const head = element('tr', {}, ...columns.map(({ title }) => title).map(cell('th')));
  const body = rows.map((row) => element('tr', {}, ...row.map(cell('td'))));
  const whole = element('table', {}, element('thead', {}, head), element('tbody', {}, ...body));
  return element('div', { class: 'scroll', tabindex: '0' }, whole);
}

/** Pairs of a name and a value. A pair whose value is missing is left out. */
export function facts(style: string, pairs: readonly [string, Child][]): HTMLElement {
  const items = pairs.flatMap(([name, value]) =>
    value ? [element('div', {}, element('dt', {}, name), element('dd', {}, value))] : [],
  );
  return element('dl', { class: style }, ...items);
}
