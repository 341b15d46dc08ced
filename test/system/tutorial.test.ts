import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FLOE, folder, readJson, ROOT, start } from '../floe.ts';

test("the tutorial's commands do what it says", async () => {
  const cwd = folder();
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
  const commands = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8').match(/^npx floe .*$/gm);
  expect(commands).toHaveLength(6);
  for (const command of commands) {
    const words = ['-c', command.replace('npx floe', '"$0" "$1"'), process.execPath, FLOE];
    const { status, stderr } = await start('sh', words, { cwd }).ended;
    expect(status, `${command}\n${stderr}`).toBe(0);
  }

  const [first, slow, fast, broken] = ['first', 'slow', 'fast', 'broken'].map((name) =>
    readJson(cwd, 'floe-runs', name, 'result.json'),
  );
  expect([first.output, slow.output, fast.output]).toEqual([6667, 6667, 6667]);
  expect(slow.profile.data[0]).toMatchObject({ name: 'counts', pattern: 'false-sharing' });
  expect(slow.totals.readMisses + slow.totals.writeMisses).toBeGreaterThan(2000);
  expect(fast.totals.readMisses + fast.totals.writeMisses).toBeLessThan(60);
  expect(fast.time.modelledNs).toBeLessThan(slow.time.modelledNs / 2);
  expect(broken.faults.map(({ count }) => count > 0)).toEqual([true, true]);
});
