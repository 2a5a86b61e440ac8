import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { listen } from '../../support/net.ts';
import type { Settings } from '../options.ts';

/** Longer than a client's own idle limit, so that the client is the one to close. */
const KEEP_ALIVE_MS = 60_000;

/** The listening socket and its connections, which can be cut beneath HTTP and TLS. */
export class Network {
  readonly #settings: Settings;
  readonly #server: net.Server;
  readonly #sockets = new Set<net.Socket>();
  #port: number;
  #reachable = true;

  constructor(settings: Settings, onRequest: http.RequestListener) {
    const { tls } = settings;
    const web = tls ? https.createServer(tls, onRequest) : http.createServer(onRequest);
    web.keepAliveTimeout = KEEP_ALIVE_MS;
    this.#settings = settings;
    this.#port = settings.port;
    this.#server = net.createServer({ noDelay: true }, (socket) => {
      socket.on('error', () => socket.destroy());
      if (!this.#reachable) {
        socket.resetAndDestroy();
        return;
      }
      this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)));
      web.emit('connection', socket);
    });
  }

  get url(): string {
    const { tls, host } = this.#settings;
    return `${tls ? 'https' : 'http'}://${net.isIPv6(host) ? `[${host}]` : host}:${this.#port}`;
  }

  /** After the first time, it takes the same port again. */
  async open(): Promise<void> {
    this.#port = await listen(this.#server, this.#port, this.#settings.host);
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#disconnect();
    await closed;
  }

  setReachable(reachable: boolean): void {
    this.#reachable = reachable;
    if (!reachable) this.#disconnect();
  }

  #disconnect(): void {
    for (const socket of this.#sockets) socket.destroy();
  }
}
