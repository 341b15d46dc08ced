import { expect, test } from 'vitest';
import { serve } from '../cluster.ts';
import { floe, floeJson, passing, program, refusal, startFloe, until } from '../floe.ts';

test('a user finds the bad link of a running job, and controls its routers', async () => {
  const cluster = await serve('--nodes 5 --router-processes 2 --port 0 --local');
  const routers = async (words) => (await floeJson('routers', words, cluster.client)).result;
  await cluster.whole();
  expect(await floe('routers', cluster.client)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('no job is running'),
  });
  const stranger = { env: { ...cluster.client.env, FLOE_TOKEN: 'wrong' } };
  expect(await refusal('routers', stranger)).toContain('the token is wrong');

  const job = startFloe(
    'run --json --nodes 5 --fault corrupt:rate=5%,link=r0.0-r1.0',
    [program('patient.ts')],
    '-- --rounds 1e9',
    cluster.client,
  );
  await until(() => job.stderr.includes('begun'));
  await until(async () => (await routers('--router r1.0')).routers[0].ports[0].errors.crc > 3);
  const { stdout } = await floe('routers', cluster.client);
  expect(stdout.match(/^Link \S+/gm)).toEqual(['Link r0.0-r1.0']);
  expect((await routers('read errors --router r1.0')).value).toMatch(/^0x[\dA-F]*[37BF]$/);
  expect(await floe('routers write 3 0 --router r0.0', cluster.client)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('status 2: r0.0 is in normal mode'),
  });

  // The job goes on after an input has ignored it for a while.
  const fromN1 = async (words) => (await routers(`${words} --router r0.0`)).routers[0].ports[1];
  const { received } = await fromN1('disable-input n1');
  expect(await fromN1('enable-input n1')).toMatchObject({ input: 'enabled', received });
  await until(async () => (await fromN1('show')).received > received + 100);

  expect((await fromN1('block n1')).output).toBe('blocked');
  const ended = await job.ended;
  const { error, badLinks } = JSON.parse(ended.stdout);
  expect([ended.status, error.kind]).toEqual([3, 'unreachable']);
  expect(error.message).toContain("r0.0's output to n1 is blocked.");
  expect(badLinks.map(({ name }) => name)).toEqual(['r0.0-r1.0']);
  cluster.launcher.child.kill('SIGTERM');
  await cluster.launcher.ended;
});

test.each(['r0.1-r1.0', 'n2-r0.1'])(
  'a result blames %s alone, in both directions',
  async (link) => {
    const { badLinks, faults } = await passing(
      `counter --engine sim --nodes 5 --seed 1 --fault corrupt:rate=5%,link=${link}`,
      '-- --increments 20',
    );
    expect(badLinks).toMatchObject([{ name: link }]);
    const [{ upward, downward }] = badLinks;
    expect(Math.min(upward, downward)).toBeGreaterThan(0);
    // Only the count into a node is an estimate, and that errs low.
    if (link.startsWith('r')) expect(upward + downward).toBe(faults[0].count);
    else expect(upward + downward).toBeLessThanOrEqual(faults[0].count);
  },
);
