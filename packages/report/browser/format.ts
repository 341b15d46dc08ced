export const rounded = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString('en-US');

function scaled(value: number, step: number, units: readonly string[]): string {
  let at = 0;
  while (at < units.length - 1 && value >= step ** (at + 1)) at++;
  return `${rounded(value / step ** at)} ${units[at]}`;
}

export const count = (value: number): string => Math.round(value).toLocaleString('en-US');
export const percent = (share: number): string =>
  share > 0.99 && share < 1 ? 'over 99%' : `${Number((100 * share).toPrecision(2))}%`;
export const bytes = (value: number): string => scaled(value, 1024, ['B', 'KiB', 'MiB', 'GiB']);
export const duration = (ns: number): string =>
  ns === 0 ? '0' : scaled(ns, 1000, ['ns', 'µs', 'ms', 's']);

export const counted = (value: number, one: string, many = `${one}s`): string =>
  `${count(value)} ${value === 1 ? one : many}`;

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
