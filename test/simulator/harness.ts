import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import { onTestFinished } from 'vitest';
import { PamClient, readNotification, type PamOptions, type wire } from '../../src/pam/index.ts';
import { startSimulator, type Simulator } from '../../src/simulator/index.ts';
import type { SimulatorOptions } from '../../src/simulator/index.ts';
import { listen } from '../../src/support/net.ts';

export const DOOR = 'GW.EV_MAJOR_ID_DOOR';
export const FORCED = 'GW.EV_DOOR_FORCED_OPEN';
export const ALL_CARDS = {
  beginCardNumber: '0',
  endCardNumber: '9223372036854775807',
  onlyUnassigned: false,
};

export function must<T>(value: T | undefined): T {
  if (value === undefined) throw new Error('A value that the test needs is missing.');
  return value;
}

export const first = <T>(records: Map<string, T>): T => must(records.values().next().value);

export const byName = <T extends { name?: string }>(records: Map<string, T>, name: string) =>
  must([...records.values()].find((record) => record.name === name)) as T & { unid: string };

export const ids = (records: { unid?: string }[] = []) => records.map(({ unid }) => unid);

/** `ok`, or the code with which the call failed. */
export const outcome = (call: Promise<unknown>): Promise<string> =>
  call.then(
    () => 'ok',
    (error: Error & { code?: string }) => error.code ?? error.message,
  );

export function connect(simulator: Simulator, options: Partial<PamOptions> = {}): PamClient {
  const { url, username, password } = simulator;
  const pam = new PamClient({ url, username, password, ...options });
  onTestFinished(() => pam.close());
  return pam;
}

/** A small site without history, and a client of it. */
export async function start(options: SimulatorOptions = {}) {
  const simulator = await startSimulator({ persons: 20, doors: 20, history: 0, ...options });
  onTestFinished(() => simulator.close());
  const { site } = simulator;
  return {
    simulator,
    site,
    pam: connect(simulator),
    doorId: [...site.doors.keys()][0] ?? '',
    person: [...site.persons.values()][0] ?? { unid: '' },
    badge: [...site.badges.values()][0] ?? { badgeId: '', cardNumber: '' },
  };
}

/** Posts an operation as written, for what the typed client would refuse to send. */
export async function post(simulator: Simulator, port: string, operation: string, content = '') {
  const body = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
    <a:${operation} xmlns:a="http://cisco.com/physec/acws/">${content}</a:${operation}>
  </s:Body></s:Envelope>`;
  return fetch(`${simulator.url}/acws/services/${port}`, { method: 'POST', body });
}

export async function logIn(simulator: Simulator): Promise<string> {
  const login = `<username>${simulator.username}</username><password>${simulator.password}</password>`;
  const reply = await post(simulator, 'psimws', 'authenticateUser', login);
  return must(/token="(\d+)"/.exec(await reply.text())?.[1]);
}

type Answer = (response: ServerResponse, acknowledgement: string) => unknown;

/** A receiver of callbacks, which answers `true` unless told otherwise. */
export async function receiver(answer: Answer = (response, body) => response.end(body)) {
  const events: wire.Event[] = [];
  const deliveries: { headers: IncomingHttpHeaders; port?: number; soap: boolean }[] = [];
  const server = createServer(async (request, response) => {
    const { headers, socket } = request;
    const { event, acknowledgement } = await readNotification(request, headers['content-type']);
    events.push(event);
    deliveries.push({ headers, port: socket.remotePort, soap: /Envelope/.test(acknowledgement) });
    answer(response, acknowledgement);
  });
  const url = `http://127.0.0.1:${await listen(server, 0, '127.0.0.1')}/events`;
  onTestFinished(() => server.close().closeAllConnections());
  return { url, events, deliveries };
}

export const register = async (pam: PamClient, serviceUrl: string): Promise<string> =>
  must((await pam.call('registerAcEventXMLCallback', { serviceUrl, alarmsOnly: false })).return);

export function gate(): { opened: Promise<void>; open: () => void } {
  let open = (): void => undefined;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { opened, open };
}
