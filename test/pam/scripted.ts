/** A PAM on loopback that does what each test's script says, and nothing clever. */
import { EventEmitter, once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { PamClient, type PamOptions } from '../../src/pam/index.ts';
import { listen } from '../../src/support/net.ts';
import { codeDetail, envelope, fault, message, parse, type Node } from './xml.ts';

export const PASSWORD = 'correct-horse-battery';

export class Call {
  readonly element: Node;
  readonly name: string;

  constructor(
    readonly request: http.IncomingMessage,
    readonly response: http.ServerResponse,
    readonly body: string,
  ) {
    this.element = parse(body).children[0].children[0];
    this.name = this.element.tag.replace(/.*}/, '');
  }

  get token() {
    return this.element.children[0]?.attributes.token;
  }

  send(status: number, body: string | Buffer, headers = {}) {
    this.response.writeHead(status, { 'Content-Type': 'text/xml; charset=UTF-8', ...headers });
    this.response.end(body);
  }

  reply(content = '', attributes = '') {
    this.send(200, envelope(message(`${this.name}Response`, content, attributes)));
  }

  refuse(code: string, reason = 'No') {
    this.send(500, envelope(fault(reason, codeDetail(code))));
  }

  drop() {
    this.request.socket.destroy();
  }
}

/** A string is the content of the reply. `*` stands for every operation without a script. */
export type Script = Record<string, string | ((call: Call) => unknown)>;

/** Leaves the call unanswered, for the test to answer. */
export const hold = () => undefined;

export interface Setup {
  /** By path and query. A number is an HTTP status. */
  documents?: Record<string, string | number>;
  tls?: https.ServerOptions;
  client?: Partial<PamOptions>;
}

export async function scriptedPam(script: Script = {}, setup: Setup = {}) {
  const calls: Call[] = [];
  const fetched: string[] = [];
  const arrivals = new EventEmitter();
  const named = (name: string) => calls.filter((call) => call.name === name);
  const defaults: Script = {
    authenticateUser: (call) => call.reply('', `token="token-${named(call.name).length}"`),
    logoutUser: '',
  };

  const listener: http.RequestListener = async (request, response) => {
    if (request.method === 'GET') {
      fetched.push(request.url);
      const document = setup.documents?.[request.url] ?? 404;
      if (typeof document === 'number') response.writeHead(document).end();
      else response.writeHead(200, { 'Content-Type': 'text/xml' }).end(document);
      return;
    }
    const body = await text(request).catch(() => undefined);
    if (body === undefined) return;
    const call = new Call(request, response, body);
    calls.push(call);
    const step = script[call.name] ?? defaults[call.name] ?? script['*'] ?? '';
    if (typeof step === 'string') call.reply(step);
    else step(call);
    arrivals.emit('call');
  };
  const server = setup.tls ? https.createServer(setup.tls, listener) : http.createServer(listener);
  const port = await listen(server, 0, '127.0.0.1');
  const url = `${setup.tls ? 'https' : 'http'}://127.0.0.1:${port}`;

  const clients: PamClient[] = [];
  const connect = (options: Partial<PamOptions> = {}) => {
    // Only tests of deadlines should meet one, however busy the machine.
    const usual = { url, username: 'operator', password: PASSWORD, timeoutMs: 50_000 };
    clients.push(new PamClient({ ...usual, ...setup.client, ...options }));
    return clients.at(-1);
  };
  const stop = async () => {
    if (!server.listening) return;
    server.close().closeAllConnections();
    await once(server, 'close');
  };
  onTestFinished(async () => {
    await stop();
    await Promise.all(clients.map((client) => client.close()));
  });

  return {
    url,
    server,
    script,
    calls,
    fetched,
    named,
    connect,
    stop,
    client: connect(),
    start: () => listen(server, port, '127.0.0.1'),
    /** The nth call of an operation, once it has come. */
    async received(name: string, nth = 1) {
      while (named(name).length < nth) await once(arrivals, 'call');
      return named(name)[nth - 1];
    },
  };
}

/** The error that a promise fails with. Fails if it succeeds. */
export const failure = (promise: Promise<unknown>) =>
  promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, got ${JSON.stringify(value)}.`)),
    (error) => error,
  );

export const codeOf = async (promise: Promise<unknown>) => (await failure(promise)).code;
