import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { validationPage } from '../../packages/verify/src/manual/validation-page.ts';
import { floe, floeJson, refusal, ROOT } from '../floe.ts';

const MARK =
  '<!-- The rest is generated from the rows by `npm run test:system -- validation --update`. -->\n\n';

test("every row agrees, and the manual's page shows them as they are", async () => {
  const { status, result } = await floeJson('validate');
  const path = join(ROOT, 'docs/validation.md');
  const [introduction] = readFileSync(path, 'utf8').split(MARK);
  await expect(introduction + MARK + validationPage(result.rows)).toMatchFileSnapshot(path);
  expect(result.rows.filter(({ ok }) => !ok)).toEqual([]);
  expect({ status, ...result }).toMatchObject({ status: 0, schema: 1, verdict: 'pass' });
});

test('a row that disagrees is shown as disagreeing, and fails the command', async () => {
  const { status, stdout } = await floe('validate arctic.delay --cost hop=200');
  expect(stdout).toMatch(/arctic\.delay\.switch +56 +56 +cycles +±2\.8 +calibrated +yes/);
  expect(stdout).toMatch(/arctic\.delay\.hop +18 +28 +cycles +±0\.9 +calibrated +NO/);
  expect(stdout).toMatch(/FAIL: of 2 rows, 1 disagrees/);
  expect(status).toBe(1);
});

test('a prefix that no row has is refused, with those that there are', async () => {
  expect(await refusal('validate artic')).toMatch(/"artic".*arctic\.delay/);
});
