import { fork } from 'node:child_process';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { median } from '../measure.js';

const [relays, replyBytes, trips] = process.argv.slice(2).map(Number);
let port = 0;
for (let started = 0; started <= relays; started++) {
  [port] = await once(fork(new URL('relay.js', import.meta.url), [port, replyBytes]), 'message');
}
const socket = new WebSocket(`ws://127.0.0.1:${port}`);
await once(socket, 'open');
const request = Buffer.alloc(16);
const times = [];
for (let trip = 0; trip < 2 * trips; trip++) {
  const began = performance.now();
  socket.send(request);
  await once(socket, 'message');
  times.push(performance.now() - began);
}
console.log(JSON.stringify({ us: 1000 * median(times.slice(trips)) }));
process.exit();
