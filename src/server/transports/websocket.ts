import type { IncomingMessage, Server } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { CloseCode, handleProtocols } from 'graphql-ws';
import { WebSocket, WebSocketServer } from 'ws';
import { within } from '../../support/async.ts';
import { MAX_BODY_BYTES } from './graphql-route.ts';
import { createProtocol, send, type Connection, type ProtocolParts } from './ws-protocol.ts';

const PING_EVERY_MS = 30_000;
const GOING_AWAY = 1001;

export interface WebSocketParts extends ProtocolParts {
  /** Why the request must be refused, if it must. */
  objection: (request: IncomingMessage) => string | undefined;
}

/** Accepts and watches WebSockets. `close` lets running queries and mutations finish first. */
export function serveWebSockets(
  server: Server,
  parts: WebSocketParts,
): { close(graceMs: number): Promise<void> } {
  const { engine, objection, logger } = parts;
  const protocol = createProtocol(parts);
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_BODY_BYTES,
    handleProtocols,
  });
  let closing = false;

  const accept = (socket: WebSocket): void => {
    const connection: Connection = { socket, streams: new Set() };
    const closed = protocol.opened(
      {
        protocol: socket.protocol,
        send: (text) => send(socket, text),
        close: (code, reason) =>
          socket.close(code, Buffer.byteLength(reason ?? '') > 123 ? undefined : reason),
        onMessage: (handle) =>
          socket.on('message', (data: Buffer) => {
            if (closing || socket.readyState !== WebSocket.OPEN) return;
            handle(data.toString()).catch((error: unknown) => {
              logger.error(
                { stack: (error as Error).stack },
                'A WebSocket message failed unexpectedly',
              );
              socket.close(CloseCode.InternalServerError, 'Unexpected error.');
            });
          }),
      },
      connection,
    );
    let answered = true;
    const pinging = setInterval(() => {
      if (answered) socket.ping();
      else socket.terminate();
      answered = false;
    }, PING_EVERY_MS);
    socket.on('pong', () => (answered = true));
    // ws closes the socket itself after a bad frame, with the code that says why.
    socket.on('error', () => undefined);
    socket.once('close', (code, reason) => {
      clearInterval(pinging);
      connection.cancelExpiry?.();
      for (const stream of connection.streams) stream.end();
      void closed(code, String(reason));
    });
  };

  server.on('upgrade', (request, socket, head) => {
    const status = closing
      ? '503 Service Unavailable'
      : objection(request)
        ? '403 Forbidden'
        : request.url?.split('?')[0] === '/graphql'
          ? undefined
          : '404 Not Found';
    if (status === undefined) sockets.handleUpgrade(request, socket, head, accept);
    else
      socket
        .on('error', () => undefined)
        .end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => socket.destroy());
  });

  return {
    async close(graceMs) {
      closing = true;
      await within(graceMs, engine.idle());
      // The last results are written a few ticks after they are made.
      await nextTurn();
      const gone = new Promise((resolve) => sockets.close(resolve));
      for (const socket of sockets.clients)
        socket.close(GOING_AWAY, 'The subgraph is shutting down.');
      await within(1000, gone);
      for (const socket of sockets.clients) socket.terminate();
    },
  };
}
