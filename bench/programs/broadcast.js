/** The floor for fan-out: on each POST, `ws` sends the same ready-made bytes to every socket. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';
import { answer } from './commands.js';

let message;
const server = createServer((request, response) =>
  request.resume().on('end', () => {
    response.end();
    for (const socket of sockets.clients) socket.send(message, { binary: false });
  }),
);
const sockets = new WebSocketServer({ server });
await once(server.listen(0, '127.0.0.1'), 'listening');
answer(
  { url: `http://127.0.0.1:${server.address().port}/` },
  { use: (text) => void (message = Buffer.from(text)) },
);
