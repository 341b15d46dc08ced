/** Numbers, sizes, times and fractions as people type them. */
import { InputError, quoted } from './input-error.ts';

const NUMBER = /^([+-]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(.*)$/i;

const KIB = 1024;
const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
const SIZES = new Map([
  ['', 1],
  ['b', 1],
  ...['k', 'm', 'g', 't'].flatMap((prefix, index) =>
    ['', 'b', 'ib'].map((suffix) => [prefix + suffix, KIB ** (index + 1)] as const),
  ),
]);
const MILLISECONDS = new Map(
  Object.entries({
    ns: 1e-6,
    us: 1e-3,
    µs: 1e-3,
    μs: 1e-3,
    ms: 1,
    s: 1e3,
    m: 6e4,
    min: 6e4,
    h: 36e5,
  }),
);
const PLAIN = new Map([['', 1]]);

function scaled(text: string, units: ReadonlyMap<string, number>): number {
  const [, digits = '', unit = '?'] = NUMBER.exec(text.trim()) ?? [];
  return Number(digits.replaceAll('_', '')) * (units.get(unit.toLowerCase()) ?? NaN);
}

function checked(value: number, valid: boolean, text: string, expected: string): number {
  if (valid) return value;
  throw new InputError(`${quoted(text)} is not ${expected}`);
}

export function parseNumber(text: string): number {
  const value = scaled(text, PLAIN);
  return checked(value, Number.isFinite(value), text, 'a number');
}

export function parseInteger(text: string, least: number, most: number): number {
  const value = scaled(text, PLAIN);
  const valid = Number.isInteger(value) && value >= least && value <= most;
  return checked(value, valid, text, `a whole number from ${least} to ${most}`);
}

/** Memory sizes are binary, so `4K`, `4KB` and `4KiB` are all 4096 bytes. */
export function parseBytes(text: string): number {
  const value = Math.floor(scaled(text, SIZES));
  return checked(
    value,
    value > 0 && value <= KIB ** 4,
    text,
    'a size up to 1TiB, such as 4096, 64KiB or 256MiB',
  );
}

/** Node's timers go no further. */
const LONGEST_MS = 2 ** 31 - 1;

export function parseDurationMs(text: string): number {
  const value = text.trim() === '0' ? 0 : scaled(text, MILLISECONDS);
  return checked(
    value,
    value >= 0 && value <= LONGEST_MS,
    text,
    'a time with a unit, up to 24 days, such as 500ms, 30s or 2m',
  );
}

export function parseFraction(text: string): number {
  const percent = /%\s*$/.exec(text);
  const value = percent ? scaled(text.slice(0, percent.index), PLAIN) / 100 : scaled(text, PLAIN);
  return checked(
    value,
    value >= 0 && value <= 1,
    text,
    'a fraction from 0 to 1, such as 0.8 or 80%',
  );
}

const threeDigits = (value: number) =>
  String(value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), BYTE_UNITS.length - 1);
  return `${threeDigits(bytes / KIB ** power)} ${BYTE_UNITS[power]}`;
}

export function formatDuration(ms: number): string {
  if (ms >= 1e3) return `${threeDigits(ms / 1e3)} s`;
  if (ms >= 1 || ms === 0) return `${threeDigits(ms)} ms`;
  return ms >= 1e-3 ? `${threeDigits(ms * 1e3)} µs` : `${threeDigits(ms * 1e6)} ns`;
}

/** For typing back in: exact, and with no space. */
export const durationAsTyped = (ms: number): string => (ms >= 1000 ? `${ms / 1000}s` : `${ms}ms`);

/** Daemons use this, and `toLocaleString` would cost each about 10 MB of locale data. */
export function formatCount(count: number, singular: string, plural = `${singular}s`): string {
  return `${String(count).replace(/(?<!\.\d*)\B(?=(\d{3})+(?!\d))/g, ',')} ${count === 1 ? singular : plural}`;
}
