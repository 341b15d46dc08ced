import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { protocols } from '@floe/coherence';
import { expect, test } from 'vitest';
import { protocolPage } from './protocol-page.ts';

const MARK = '<!-- The rest is generated from the tables by `npm test -- --update`. -->\n\n';

test.each(protocols)("the manual's page on $name is current", async (protocol) => {
  const path = join(import.meta.dirname, `../../../../docs/protocols/${protocol.name}.md`);
  const [introduction] = readFileSync(path, 'utf8').split(MARK);
  await expect(introduction + MARK + protocolPage(protocol)).toMatchFileSnapshot(path);
});
