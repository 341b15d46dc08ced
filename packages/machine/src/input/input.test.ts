import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readConfigFile } from './config-file.ts';
import { configure, readSettings } from './options.ts';

const flag = (name, text) => readSettings([{ name, text, where: `--${name}` }]);

function file(content) {
  const folder = mkdtempSync(join(tmpdir(), 'floe-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'machine.yaml'), content);
  return readConfigFile(join(folder, 'machine.yaml'));
}

test.each([
  ['am-size', '64 mb', { amSize: 64 * 2 ** 20 }],
  ['am-size', '1.5KiB', { amSize: 1536 }],
  ['block-size', '4k', { blockSize: 4096 }],
  ['pressure', '80%', { pressure: 0.8 }],
  ['pressure', '.5', { pressure: 0.5 }],
  ['protocol', 'COMA-F', { protocol: 'coma-f' }],
  ['buffers', 'Deep', { buffers: 256 }],
  ['timeout', '1.5s', { timeoutMs: 1500 }],
  ['timeout', '2m', { timeoutMs: 120_000 }],
  ['cost', 'HOP=1e3', { costs: { hop: 1000 } }],
])('--%s %s is understood', (name, text, settings) => {
  expect(flag(name, text)).toMatchObject(settings);
});

test.each([
  ['nodes', '2.5', 'whole number from 1 to 256'],
  ['nodes', '', 'whole number'],
  ['nodes', '1,2', 'whole number'],
  ['block-size', '1000', 'power of two from 32 to 16384'],
  ['am-size', '-1', 'such as'],
  ['pressure', '80', '0.8 or 80%'],
  ['pressure', '100%', 'below 1'],
  ['buffers', '1', 'from 2 to 4096'],
  ['timeout', '30', 'with a unit'],
  ['engine', 'gem5', 'use cluster or sim'],
  ['cost', 'hop', 'name=value'],
  ['cost', 'hip=3', 'no cost "hip"; use cycle'],
  ['cost', 'hop=-1', 'from 0'],
])('--%s %s is refused', (name, text, message) => {
  expect(() => flag(name, text)).toThrow(new RegExp(`^--${name}: .*${message}`));
});

test('later settings override earlier ones, cost by cost', () => {
  const config = configure(flag('cost', 'hop=1'), flag('pressure', '0.5'), flag('cost', 'hit=3'));
  expect(config).toMatchObject({ amSize: null, pressure: 0.5, costs: { hop: 1, hit: 3, loop: 1 } });
});

describe('a configuration file', () => {
  const YAML = '# für Tests\nnodes: 8\nblock-size: 4KiB\ncost:\n  hop: 5\n';
  const settings = { nodes: 8, blockSize: 4096, costs: { hop: 5 } };
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  test.each([
    ['plain', YAML],
    ['with a byte-order mark', `\uFEFF${YAML}`],
    ['with CRLF', YAML.replaceAll('\n', '\r\n')],
    ['with CR', YAML.replaceAll('\n', '\r')],
    ['in UTF-16', utf16(`\uFEFF${YAML}`)],
    ['in big-endian UTF-16', utf16(`\uFEFF${YAML}`).swap16()],
    ['in UTF-16 with no mark', utf16(YAML)],
    ['in capitals', YAML.toUpperCase()],
    ['as JSON', '{\n\t"nodes": 8,\n\t"blockSize": 4096,\n\t"cost": ["hop=5"]\n}'],
  ])('reads the same %s', (_how, content) => {
    expect(file(content).settings).toEqual(settings);
  });

  test.each([
    ['nodes: 8\nwayz: 2', /machine\.yaml:2: there is no option "wayz"; use nodes/],
    ['\nnodes: many', /machine\.yaml:2: nodes: "many" is not a whole number/],
    ['nodes: [1, 2]', /machine\.yaml:1: expected a single value/],
    ['nodes: 1\nNODES: 2', /machine\.yaml:2: NODES is given twice/],
    ['nodes: {', /machine\.yaml:1: this is not valid YAML or JSON/],
    ['- nodes', /expected names with values/],
    ['am-size: 1MiB\npressure: 0.5', /machine\.yaml:2: .* give one/],
    ['cost: &a [*a]', /nested too deeply/],
    ['{ "schema": 2, "config": {} }', /needs a newer Floe/],
    [Buffer.from('nodes: 8\n# für', 'latin1'), /line 2 is not UTF-8/],
  ])('with %j is refused', (content, message) => {
    expect(() => file(content)).toThrow(message);
  });

  test('is refused past its size limit', () => {
    expect(() => file('#'.repeat(2 ** 20 + 1))).toThrow('limited to 1 MiB');
  });
});
