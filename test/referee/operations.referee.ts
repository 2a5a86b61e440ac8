import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { OPERATION_NAMES, PamClient, readNotification } from '../../src/pam/index.ts';
import { listen } from '../../src/support/net.ts';
import { anyRequest } from '../pam/values.ts';
import { parse } from '../pam/xml.ts';
import { startAppliance } from './appliance.ts';
import { argumentsOf, factsOfValue, factsOfXml, sample } from './samples.ts';

async function connect() {
  const appliance = await startAppliance();
  const client = new PamClient({ url: appliance.url, username: 'operator', password: 'secret' });
  onTestFinished(async () => {
    await client.close();
    await appliance.close();
  });
  return { appliance, client };
}

async function listenForEvents() {
  const heard = {};
  const server = http.createServer(async (request, response) => {
    const { event, acknowledgement } = await readNotification(
      request,
      request.headers['content-type'],
    );
    heard[request.url] = { facts: factsOfValue({ event }), root: parse(acknowledgement).tag };
    response.writeHead(200, { 'Content-Type': 'text/xml' }).end(acknowledgement);
  });
  onTestFinished(() => server.close().closeAllConnections());
  return { heard, url: `http://127.0.0.1:${await listen(server, 0, '127.0.0.1')}` };
}

test('the client drives the appliance through all 97 operations with no refusal', async () => {
  const [{ appliance, client }, { heard, url }] = [await connect(), await listenForEvents()];
  // The samples' own callback addresses name a port that is not ours.
  const ours = {
    registerAcEventCallback: { eventCallback: { Address: `${url}/soap` } },
    registerAcEventXMLCallback: { serviceUrl: `${url}/xml` },
  };
  for (const name of OPERATION_NAMES) {
    const request = argumentsOf(name === 'clearAlarm' ? 'ackAlarm' : name);
    await client.call(name, { ...request, ...ours[name] });
  }
  await expect.poll(async () => (await appliance.report()).answered.notifyAcEvent).toBe(2);

  const { answered, neverCalled, refusals } = await appliance.report();
  expect({ neverCalled, refusals }).toEqual({ neverCalled: [], refusals: [] });
  expect(Object.keys(answered)).toHaveLength(97);
  const facts = factsOfXml(parse(sample('notifyAcEvent', 'request')));
  expect(heard).toEqual({
    '/soap': { facts, root: expect.stringMatching(/}Envelope$/) },
    '/xml': { facts, root: expect.stringMatching(/}notifyAcEventResponse$/) },
  });
});

test('every field that we model is accepted too, though the samples leave many out', async () => {
  const { appliance, client } = await connect();
  const names = OPERATION_NAMES.filter((name) => !name.startsWith('register'));
  for (const name of names) await client.call(name, anyRequest(name)).catch(() => undefined);

  const { answered, refusals } = await appliance.report();
  expect(refusals).toEqual([]);
  expect(Object.keys(answered)).toHaveLength(names.length);
});
