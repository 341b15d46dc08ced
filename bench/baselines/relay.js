// A bare `ws` process. It relays to the port that it is given or, given none, answers each message.
import { once } from 'node:events';
import { WebSocket, WebSocketServer } from 'ws';

const [nextPort, replyBytes, replies = 1] = process.argv.slice(2).map(Number);
const next = nextPort ? new WebSocket(`ws://127.0.0.1:${nextPort}`) : undefined;
if (next) await once(next, 'open');
const reply = Buffer.alloc(replyBytes);
const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
server.on('connection', (socket) => {
  socket.on('message', (data) => {
    if (next) next.send(data);
    else for (let sent = 0; sent < replies; sent++) socket.send(reply);
  });
  next?.on('message', (data) => socket.send(data));
});
server.on('listening', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
