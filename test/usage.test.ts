import { expect, test } from 'vitest';
import { floe, floeJson, folder, passing, refusal } from './floe.ts';

test.each([
  ['', /name a command\n.*run/],
  ['fly', /fly\n.*The commands are run/],
  ['run', /name a program/],
  ['run ftf', /"ftf" is not a built-in workload \(fft, lu/],
  ['run gone.ts', /gone\.ts: there is no such file/],
  ['run fft --points 64', /points\n.*go after "--"/],
  ['run fft --nodes', /nodes/],
  ['run fft --nodes 257', /--nodes: "257" is not a whole number from 1 to 256/],
  ['run fft -- --pints 64', /no parameter "pints"; use points/],
  ['run fft -- --points 1000', /--points must be a power of two/],
  [
    'run fft --am-size 64KiB',
    /2 MiB, does not fit in 4 attraction memories of 64 KiB.*at least 536KiB/,
  ],
  ['run fft --config gone.yaml', /gone\.yaml: there is no such file/],
])('"floe %s" exits 2 with the cause', async (words, message) => {
  expect(await refusal(words ? words : [])).toMatch(message);
});

test('a result can be given back as a configuration, and flags override it', async () => {
  const cwd = folder();
  const first = await passing(
    'lu --engine sim --nodes 2 --pressure 50% --cost hop=5 --timeout 1m --out a -- --size 32',
    { cwd },
  );
  const again = await passing('--config a/result.json', { cwd });
  expect(again).toMatchObject({ config: first.config, traceHash: first.traceHash });
  const changed = await passing('lu --config a/result.json --am-size 1MiB -- --tile 8', { cwd });
  expect(changed.config).toEqual({
    ...first.config,
    amSize: 2 ** 20,
    pressure: null,
    params: { size: 32, tile: 8 },
  });
});

test('floe list shows workloads with their parameters, protocols and costs', async () => {
  expect((await floe('list')).stdout).toMatch(/fft .*--points 65536[^]*coma-f[^]*hop +128\.571 ns/);
  expect((await floeJson('list')).result.workloads[0]).toMatchObject({
    name: 'fft',
    params: { points: 65_536 },
  });
});

test('help names the options and their defaults', async () => {
  const { status, stdout } = await floe('run --help');
  expect(status).toBe(0);
  expect(stdout).toMatch(/--block-size[^]*default: 1024/);
});
