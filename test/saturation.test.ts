/** The test plays the launcher and the eight leaves, round six real router processes. */
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Channel } from '../packages/cluster/src/wire/channel.ts';
import { dial } from '../packages/cluster/src/wire/dial.ts';
import { toLauncherSchema } from '../packages/cluster/src/wire/frames.ts';
import { listen } from '../packages/cluster/src/wire/listener.ts';
import { SocketWire } from '../packages/cluster/src/wire/socket-wire.ts';
import {
  decodePacket,
  encodePacket,
  ENVELOPE_BYTES,
  fatTree,
  Output,
} from '../packages/fabric/src/index.ts';
import { configure } from '../packages/machine/src/index.ts';
import { folder, ROOT, start, until } from './floe.ts';

const [LEAVES, BUFFERS, ROUNDS] = [8, 3, 20];
const access = { token: 'saturation', maxFrameBytes: 2 ** 20 };
const tree = fatTree(LEAVES);

async function startRouters() {
  const routers = {};
  const admit = (socket) => {
    const router = {};
    const receive = (frame) => {
      router[frame.notice?.kind ?? frame.type] = frame.notice ?? frame;
      if (frame.type === 'hello') routers[frame.names[0]] = router;
    };
    router.channel = new Channel(socket, toLauncherSchema, { receive, closed() {} });
  };
  const launcher = await listen({
    ...access,
    host: '127.0.0.1',
    port: 0,
    log: console,
    route: () => admit,
  });
  onTestFinished(() => launcher.close());
  for (const { name } of tree.switches) {
    const words = ['--name', name, '--join', `ws://127.0.0.1:${launcher.port}`, '--logs', folder()];
    start(process.execPath, [join(ROOT, 'dist/router.js'), ...words], {
      env: { FLOE_TOKEN: access.token },
    });
  }
  await until(() => Object.keys(routers).length === tree.switches.length);

  /** Sends each router a frame, and returns their answers. */
  const ask = async (frameFor, answer) => {
    for (const [name, router] of Object.entries(routers)) {
      delete router[answer];
      router.channel.send(frameFor(name));
    }
    await until(() => Object.values(routers).every((router) => router[answer]));
    return Object.values(routers).map((router) => router[answer]);
  };
  const addresses = Object.fromEntries(
    Object.entries(routers).map(([name, { hello }]) => [name, hello.address]),
  );
  return { ask, addresses };
}

async function leaf(link, address) {
  const output = new Output(BUFFERS);
  const got = [];
  await dial(new URL(`/link?run=1&link=${link.name}`, address), access, (socket) => {
    const receive = (parcel) => {
      got.push(decodePacket(parcel.subarray(0, -ENVELOPE_BYTES)).payload.join());
      wire.returnCredit();
    };
    const wire = new SocketWire(
      socket,
      { receive, receiveCredits: (count) => output.addCredits(count) },
      BUFFERS,
    );
    output.attach(wire);
  });
  return { output, got };
}

test('all-to-all traffic at both priorities arrives once, and every credit comes back', async () => {
  const { ask, addresses } = await startRouters();
  const program = {
    kind: 'script',
    name: 'none',
    code: '',
    params: {},
    blocks: 1,
    extents: [],
    fingerprint: 0,
  };
  const job = { config: configure({ nodes: LEAVES, buffers: BUFFERS }), program };
  await ask(() => ({ type: 'prepare', run: '1', job }), 'prepared');
  const loaded = ask(() => ({ type: 'connect', addresses, cut: [] }), 'loaded');
  const leaves = await Promise.all(
    tree.links.filter((link) => link.leaf).map((link) => leaf(link, addresses[link.upper.name])),
  );
  await loaded;

  const sent = leaves.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [source, { output }] of leaves.entries()) {
      for (const destination of leaves.keys()) {
        const payload = Uint8Array.of(source, destination, round, 0, 0, 0, 0, 0);
        const packet = encodePacket({
          priority: round & 1,
          uproute: round >> 1,
          destination,
          partition: 0,
          payload,
        });
        output.enqueue(Buffer.concat([packet, Buffer.alloc(ENVELOPE_BYTES)]));
        sent[destination].push(payload.join());
      }
    }
  }
  await until(() =>
    leaves.every(({ got, output }) => got.length >= LEAVES * ROUNDS && output.credits === BUFFERS),
  );

  const command = (kind) => (member) => ({
    type: 'command',
    member,
    command: { kind, peek: [], census: false },
  });
  await until(async () =>
    (await ask(command('status'), 'credits'))
      .flatMap(({ credits }) => credits)
      .every((count) => count === BUFFERS),
  );
  expect(leaves.map(({ got }) => got.sort())).toEqual(sent.map((payloads) => payloads.sort()));
  expect(
    (await ask(command('report'), 'report')).map(({ report }) => report.counters.errors),
  ).toEqual(Array(6).fill(0));
});
