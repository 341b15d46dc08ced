import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { logOf } from '../cluster.ts';
import { ROOT, start, until } from '../floe.ts';
import { buildImage, composeOn, createNetwork } from './containers.ts';

test.each(['docker-compose.yml', 'deploy/compose-16.yml'])(
  'docker-compose accepts %s',
  async (path) => {
    const { status, stderr } = await start('docker-compose', [
      '-f',
      join(ROOT, path),
      'config',
      '--quiet',
    ]).ended;
    expect(status, stderr).toBe(0);
  },
);

test('the committed Compose file runs its demonstration and further jobs, through real partitions', async () => {
  const compose = parse(readFileSync(join(ROOT, 'docker-compose.yml'), 'utf8'));
  const names = Object.keys(compose.services);
  const image = await buildImage(compose.services.launcher.build);
  const network = createNetwork(names);
  const inside = composeOn(image, network, compose, { FLOE_PROGRAMS: join(ROOT, 'test/programs') });
  const exec = async (name, words) => {
    const { status, stdout, stderr } = await inside(name, words).ended;
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const partition = async (name) => {
    const chains = ['input', 'output'].map(
      (hook) => `chain ${hook} { type filter hook ${hook} priority 0; counter drop; }`,
    );
    network.nft(name, `table inet cut { ${chains.join('; ')}; }`);
    await Promise.all([
      sleep(2000),
      until(() => /packets [1-9]/.test(network.nft(name, 'list ruleset'))),
    ]);
    network.nft(name, 'delete table inet cut');
  };

  // The launcher, which makes the token, starts last.
  const running = Object.fromEntries(names.toReversed().map((name) => [name, inside(name)]));
  const jobsEnded = () => logOf(running.launcher).filter(({ msg }) => msg === 'job ends');
  await until(() => running.n1.stdout.includes('run begins') || running.n1.stderr);
  expect(running.n1.stderr).toBe('');
  await partition('n1');
  await until(() => jobsEnded().length > 0);
  expect(jobsEnded()).toMatchObject([{ program: 'fft', verdict: 'pass' }]);

  for (const name of names) {
    await exec(name, compose.services[name].healthcheck.test.slice(1));
    expect(readFileSync(`/proc/${running[name].child.pid}/status`, 'utf8')).toMatch(
      /^Uid:\t1000\t1000/m,
    );
  }
  expect(await exec('launcher', ['floe', 'run', 'lu'])).toMatch(/^PASS lu/);

  const own = inside(
    'launcher',
    'floe run programs/patient.ts --json --fault node-pause:node=n3,barrier=50,for=200ms'.split(
      ' ',
    ),
  );
  await until(() => own.stderr);
  await partition('r0-0');
  expect(JSON.parse((await own.ended).stdout)).toMatchObject({
    verdict: 'pass',
    output: 400,
    faults: [{ count: 1 }],
  });

  for (const { child, ended } of Object.values(running)) {
    child.kill('SIGTERM');
    expect((await ended).status).toBe(0);
  }
}, 600_000);
