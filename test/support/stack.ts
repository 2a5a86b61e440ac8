import { createClient } from 'graphql-ws';
import { SignJWT } from 'jose';
import { onTestFinished, vi } from 'vitest';
import WebSocket from 'ws';
import { readSettings, SCOPES, startSubgraph } from '../../src/server/index.ts';
import { startSimulator } from '../../src/simulator/index.ts';
import { subscribeOn } from './subscriber.ts';

export const SECRET = 'a-secret-that-only-the-tests-know-0123456789';
/** As SYNC_INTERVAL_MS: nothing runs in the background after the first load. */
export const NEVER = 3_600_000;

export const sign = (scopes = SCOPES, claims = {}) =>
  new SignJWT({ scope: scopes.join(' '), sub: 'tester', ...claims })
    .setProtectedHeader({ alg: 'HS256' })
    .sign(new TextEncoder().encode(SECRET));

/** The settings that point a subgraph at a simulator. */
export const settingsFor = (pam, overrides = {}) =>
  Object.fromEntries(
    Object.entries({
      PAM_URL: pam.url,
      PAM_USERNAME: pam.username,
      PAM_PASSWORD: pam.password,
      PAM_TIME_ZONE: pam.timeZone,
      AUTH_JWT_SECRET: SECRET,
      CALLBACK_PORT: 0,
      PORT: 0,
      SYNC_INTERVAL_MS: NEVER,
      ...overrides,
    }).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  );

/** A GraphQL client over real sockets. A `token` of null sends none. */
export function clientOf(url, defaultToken) {
  const sockets = [];
  const post = async (
    query,
    variables = {},
    { token = defaultToken, headers = {}, ...body } = {},
  ) => {
    const response = await fetch(url, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...(token && { authorization: `Bearer ${token}` }),
        ...headers,
      },
      body: JSON.stringify({ query, variables, ...body }),
    });
    return { status: response.status, ...(await response.json()) };
  };
  const connect = ({ token = defaultToken, ...options } = {}) => {
    const socket = createClient({
      url: url.replace('http', 'ws'),
      webSocketImpl: WebSocket,
      connectionParams: token ? { authorization: `Bearer ${token}` } : {},
      retryAttempts: 0,
      ...options,
    });
    sockets.push(socket);
    return socket;
  };
  return {
    url,
    post,
    connect,
    /** The data of an operation that must succeed. */
    async data(query, variables = {}, options = {}) {
      const { data, errors } = await post(query, variables, options);
      if (errors) throw new Error(JSON.stringify(errors));
      return data;
    },
    /** The first error of an operation that must fail, with its extensions spread out. */
    async error(query, variables = {}, options = {}) {
      const { data, errors } = await post(query, variables, options);
      if (!errors) throw new Error(`No error, but ${JSON.stringify(data).slice(0, 300)}`);
      return { message: errors[0].message, ...errors[0].extensions };
    },
    /** Resolves once the server has taken the subscription. */
    subscribe: (query, variables = {}, options = {}) =>
      subscribeOn(connect(options), query, variables),
    // Disposing of a client whose connection failed rejects with that failure.
    close: () => Promise.allSettled(sockets.map((socket) => socket.dispose())),
  };
}

/** A subgraph in this process, with a client that has every scope. The caller closes it. */
export async function openSubgraph(pam, settings = {}, { wait = true, ...options } = {}) {
  const logs = [];
  const logDestination = { write: (line) => logs.push(JSON.parse(line)) };
  const subgraph = await startSubgraph(readSettings(settingsFor(pam, settings)), {
    logDestination,
    ...options,
  });
  const client = clientOf(subgraph.url, await sign());
  const status = async () => (await fetch(new URL('/readyz', subgraph.url))).json();
  if (wait && options.background !== false) {
    await until(async () => {
      const { ready, holdersPending, feed } = await status();
      return ready && holdersPending === 0 && ['LIVE', 'POLLING'].includes(feed);
    });
  }
  return {
    ...client,
    subgraph,
    services: subgraph.services,
    logs,
    status,
    async close() {
      await client.close();
      await subgraph.close();
    },
  };
}

/** A small simulated site and a subgraph over it. The caller closes them. */
export async function openStack({ site = {}, settings = {}, ...options } = {}) {
  const pam = await startSimulator({ persons: 40, doors: 12, history: 60, ...site });
  const graph = await openSubgraph(pam, settings, options);
  return {
    ...graph,
    pam,
    async close() {
      await graph.close();
      await pam.close();
    },
  };
}

/** Closes what it is given when the current test ends. */
export async function forTest(opening) {
  const opened = await opening;
  onTestFinished(() => opened.close());
  return opened;
}

export const stack = (options = {}) => forTest(openStack(options));

/** Waits for a condition, in a hook as well as in a test. */
export const until = (condition, timeout = 30_000) =>
  vi.waitUntil(condition, { timeout, interval: 10 });

export const first = (map, test = () => true) => [...map.values()].find(test);
