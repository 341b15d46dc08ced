import { fatTree, InputError } from '@floe/machine';
import { expect, test } from 'vitest';
import { parseRequest } from './request.ts';

const request = (words, routers = ['r0.1'], nodes = 8) =>
  parseRequest(words.split(' '), routers)(fatTree(nodes));

test.each([
  ['read 2FF', { kind: 'read', address: 0x2ff }],
  ['READ Errors', { kind: 'read', address: 0x300 }],
  ['write 0x1E2 FFFF_0001', { kind: 'write', address: 0x1e2, value: 0xffff0001 }],
  ['reset', { kind: 'write', address: 0x341, value: 0 }],
  ['mode Configuration', { kind: 'mode', mode: 'configuration' }],
  ['block N3', { kind: 'control', port: 1, control: 'block' }],
  ['disable-input r1.1', { kind: 'control', port: 3, control: 'disable-input' }],
  ['inject 2 idle', { kind: 'inject', port: 2, error: 'idle' }],
])('floe routers %s', (words, operation) => {
  expect(request(words, ['R0.1'])).toEqual({ routers: ['r0.1'], operation });
});

test('all routers are shown unless some are named, and an only router need not be named', () => {
  expect(request('show', []).routers).toHaveLength(6);
  expect(request('show', ['r0.0,r1.1', 'r0.0']).routers).toEqual(['r0.0', 'r1.1']);
  expect(request('reset', [], 4).routers).toEqual(['r0.0']);
});

test.each([
  ['unplug 1', undefined, 'no action "unplug"; use show, read,'],
  ['write 200', undefined, 'use "floe routers write ADDRESS VALUE"'],
  ['read 5', undefined, 'nothing to read at 5; use 40·p + 0 to 4'],
  ['read 341', undefined, 'nothing to read at 341'],
  ['read status', undefined, 'such as 300, or control, credits or errors'],
  ['write errors 0', undefined, 'nothing to write at 300; use'],
  ['write control 40000', undefined, 'it has those of 3FFFF'],
  ['write 2 100000000', undefined, 'up to 32 bits'],
  ['write 4 10C0C', undefined, 'BUF_MAX, in bits 20 to 16, must be at least 2'],
  ['mode fast', undefined, 'use configuration, normal or test'],
  ['inject 0 crc', undefined, 'use frame, idle or credit'],
  ['block n0', undefined, 'use 0 to 3, or the neighbour n2, n3, r1.0 or r1.1'],
  ['block 0', [], 'acts on one router; give --router r0.0,'],
  ['show', ['r2.0'], 'no router "r2.0"; use r0.0, r0.1, r0.2, r0.3, r1.0 or r1.1'],
])('floe routers %s is refused, with what would be valid', (words, routers, message) => {
  expect(() => request(words, routers)).toThrow(InputError);
  expect(() => request(words, routers)).toThrow(message);
});
