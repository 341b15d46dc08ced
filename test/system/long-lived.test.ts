import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serve, TOKEN } from '../cluster.ts';
import { folder, passing, program, refusal, startFloe, until } from '../floe.ts';

function footprintOf(pid) {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const field = (name) => Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)[1]);
  return {
    mebibytes: field('VmRSS') / 1024,
    threads: field('Threads'),
    files: readdirSync(`/proc/${pid}/fd`).length,
  };
}

test('204 jobs, good and bad, leave memory flat and no socket or thread behind', async () => {
  const cluster = await serve('--nodes 2 --port 0 --local');
  await until(() => cluster.jobs('the whole machine has joined').length > 0);
  // The daemons write to the same log, each when it likes. Only the launcher's own lines are in order.
  const daemons = cluster.jobs('joined').flatMap(({ process }) => process ?? []);
  const pids = [cluster.launcher.child.pid, ...daemons];
  expect(new Set(pids).size).toBe(4);
  const trouble = (words) => [[program('trouble.ts')], words];
  const kinds = [
    [0, 'fft -- --points 64'],
    [1, [program('hoard.ts')], '--block-size 16384'],
    [1, ...trouble('-- --kind throw')],
    [0, 'counter --fault drop:rate=5% -- --increments 2'],
    [3, ...trouble('--timeout 50ms -- --kind forever')],
    [130, ...trouble('-- --kind forever')],
  ];
  const runJobs = async (count) => {
    for (let job = 0; job < count; job++) {
      const [expected, ...words] = kinds[job % kinds.length];
      const client = startFloe('run --nodes 2', ...words, cluster.client);
      if (expected === 130)
        await until(() => client.stdout).then(() => client.child.kill('SIGINT'));
      const { status, stderr } = await client.ended;
      expect(status, stderr).toBe(expected);
    }
  };
  const hundredJobs = async () => {
    await Promise.all([runJobs(54), runJobs(48)]);
    return pids.map(footprintOf);
  };

  const warm = await hundredJobs();
  const last = await hundredJobs();
  console.info('launcher and daemons halfway and at the end', JSON.stringify({ warm, last }));
  for (const [index, { mebibytes, threads, files }] of last.entries()) {
    // A node that kept the frames of its jobs would grow fourfold. The compiler's caches grow a little.
    expect(mebibytes).toBeLessThan(1.5 * warm[index].mebibytes);
    expect(threads).toBe(warm[index].threads);
    // The last client's socket may still be closing.
    expect(files).toBeLessThanOrEqual(warm[index].files + 2);
  }
}, 900_000);

test('control connections and links work over TLS, and an unknown certificate is refused', async () => {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder(), name));
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=floe -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], {
    stdio: 'ignore',
  });
  const cluster = await serve('--nodes 2 --port 0 --local', {
    FLOE_TOKEN: TOKEN,
    FLOE_TLS_CERT: cert,
    FLOE_TLS_KEY: key,
    FLOE_TLS_CA: cert,
  });
  const { totals } = await passing(
    'counter --nodes 2 --fault node-pause:node=n1,for=10ms -- --increments 3',
    cluster.client,
  );
  expect(totals.packets).toBeGreaterThan(0);
  expect(cluster.jobs('joined').flatMap(({ address }) => address ?? [])).toEqual([
    expect.stringMatching(/^wss:/),
  ]);
  expect(
    await refusal(`run counter --cluster ${cluster.address}`, { env: { FLOE_TOKEN: TOKEN } }),
  ).toMatch(/TLS failed: self.signed/);
});
