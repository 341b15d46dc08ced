import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { validationPage } from '../../packages/verify/src/manual/validation-page.ts';
import { groups } from '../../packages/verify/src/validate/registry.ts';
import { floe, floeJson, refusal, ROOT } from '../floe.ts';

const PAGE = join(ROOT, 'docs/validation.md');
const MARK =
  '<!-- The rest is generated from the rows by `npm run test:system -- validation --update`. -->\n\n';
const FULL_MARK =
  '\n<!-- These take minutes, and are measured again only with `FLOE_FULL=1` before that command. -->\n\n' +
  '## The rows that `--full` adds\n\n';
const FULL_IDS = groups.flatMap(({ full, figures }) => (full ? Object.keys(figures) : []));
const FULL_LIMIT_MS = 1_200_000;

async function fullSection(stored) {
  if (!process.env.FLOE_FULL) return stored;
  const { result } = await floeJson('validate --full', FULL_IDS);
  return validationPage(result.rows, '###');
}

test(
  "every row agrees, and the manual's page shows them as they are",
  process.env.FLOE_FULL ? { timeout: FULL_LIMIT_MS } : {},
  async () => {
    const { status, result } = await floeJson('validate');
    const [above, stored] = readFileSync(PAGE, 'utf8').split(FULL_MARK);
    const [introduction] = above.split(MARK);
    const full = await fullSection(stored);
    const page = introduction + MARK + validationPage(result.rows) + FULL_MARK + full;
    await expect(page).toMatchFileSnapshot(PAGE);
    expect(full.match(/(?<=^\| `)[^`]+/gm)).toEqual(FULL_IDS);
    expect(result.rows.filter(({ ok }) => !ok)).toEqual([]);
    expect({ status, ...result }).toMatchObject({ status: 0, schema: 1, verdict: 'pass' });
  },
);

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
