/** A standing cluster on loopback, of daemons that a test starts itself. */
import { startFloe, until } from './floe.ts';

export const TOKEN = 'a-token-for-tests';

/** The JSON lines that a process has logged so far. */
export const logOf = ({ stdout }) =>
  stdout
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

export async function serve(words, env = { FLOE_TOKEN: TOKEN }) {
  const launcher = startFloe('serve', words, { env });
  await until(() => launcher.stdout.includes('"listening"') || launcher.stderr);
  const { address } = logOf(launcher).find(({ msg }) => msg === 'listening');
  const page = (path, headers) => fetch(address.replace('ws', 'http') + path, { headers });
  return {
    launcher,
    address,
    page,
    client: { env: { ...env, FLOE_CLUSTER: address } },
    whole: () => until(async () => (await page('/healthz')).ok),
    jobs: (msg) => logOf(launcher).filter((line) => line.msg === msg),
  };
}
