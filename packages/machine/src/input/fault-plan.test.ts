import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { describeFault } from '../faults/fault.ts';
import { faultInFlag, readFaultFile, resolveFaults } from './fault-plan.ts';

function plan(content) {
  const folder = mkdtempSync(join(tmpdir(), 'floe-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'plan.yaml'), content);
  return resolveFaults(readFaultFile(join(folder, 'plan.yaml')), 8);
}

const YAML =
  '# a plan\n- { kind: drop, rate: 5%, at: 1.5s, link: r1.0-r0.0 }\n- kind: partition\n  nodes: [n0, n1]\n';
const FAULTS = [
  { kind: 'drop', rate: 0.05, atMs: 1500, link: 'r0.0-r1.0' },
  { kind: 'partition', nodes: ['n0', 'n1'] },
];

test.each([
  ['plain', YAML],
  ['in UTF-16 with CRLF', Buffer.from(`\uFEFF${YAML.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['in capitals', YAML.toUpperCase()],
  ['with a version', `version: 1\nfaults:\n${YAML}`],
  ['as a result stores it', JSON.stringify(FAULTS)],
  ['as flags', JSON.stringify(FAULTS.map(describeFault))],
])('a plan reads the same %s', (_how, content) => {
  expect(plan(content)).toEqual(FAULTS);
});

test.each([
  ['\n- kind: flood', /plan\.yaml:2: there is no fault kind "flood"; use drop, corrupt/],
  [
    '- kind: drop\n  rat: 1',
    /plan\.yaml:2: there is no drop key "rat"; use rate, link, at, barrier or for/,
  ],
  ['- kind: drop\n  rate: 5', /plan\.yaml:2: rate: "5" is not a fraction from 0 to 1/],
  ['- kind: drop', /plan\.yaml:1: drop needs rate/],
  ['- rate: 1', /needs a kind/],
  ['- { kind: node-crash, node: n8 }', /no node "n8"; it has n0, n1/],
  ['- { kind: router-crash, router: r2.0 }', /no router "r2.0"; it has r0.0/],
  ['- { kind: delay, by: 5 }', /with a unit/],
  ['kind: drop', /a plan is a list/],
  ['version: 2\nfaults: []', /plans of version 1/],
])('the plan %j is refused', (content, message) => {
  expect(() => plan(content)).toThrow(message);
});

test('plans are limited in size', () => {
  expect(() => plan('- chaos\n'.repeat(1001))).toThrow('limited to 1000 faults');
  expect(() => plan('#'.repeat(2 ** 20 + 1))).toThrow('limit of 1 MiB');
});

test.each([
  ['partition:nodes=n0,n1', /join several nodes with \+/],
  ['partition:nodes=n0+n1', /every node/],
  ['drop:rate=1,rate=0', /given twice/],
])('--fault %s is refused', (text, message) => {
  expect(() => resolveFaults([faultInFlag(text)], 2)).toThrow(message);
});
