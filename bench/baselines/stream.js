// One message for each block, through a relay. The far end acknowledges nothing.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { WebSocket } from 'ws';

const [blockBytes, blocks] = process.argv.slice(2).map(Number);
const start = async (...words) =>
  (await once(fork(new URL('relay.js', import.meta.url), words), 'message'))[0];
const socket = new WebSocket(
  `ws://127.0.0.1:${await start(await start(0, blockBytes, blocks), 0)}`,
);
await once(socket, 'open');
let ms;
for (let round = 0; round < 2; round++) {
  const began = performance.now();
  let left = blocks;
  socket.send('');
  await new Promise((done) =>
    socket.removeAllListeners('message').on('message', () => --left === 0 && done()),
  );
  ms = performance.now() - began;
}
console.log(JSON.stringify({ megabytesPerSecond: (blocks * blockBytes) / 1000 / ms }));
process.exit();
