import type { ServerResponse } from 'node:http';
import { expect, test } from 'vitest';
import { connect, FORCED, gate, ids, outcome, receiver, register, start } from './harness.ts';

test.for(['soap', 'xml'] as const)(
  'the %s binding delivers in order, chunked, on one connection',
  async (binding) => {
    const { simulator, pam, site, doorId } = await start();
    const { url, events, deliveries } = await receiver();
    const soap = binding === 'soap';
    if (soap) {
      const eventCallback = { Address: url };
      await pam.call('registerAcEventCallback', { eventCallback, alarmsOnly: false });
    } else await register(pam, url);
    expect(simulator.registrations).toEqual([{ key: '1001', url, binding }]);

    for (let count = 0; count < 50; count++) simulator.emit({ doorId });
    await simulator.callbacksIdle();
    expect(events).toEqual(site.events);
    expect(new Set(deliveries.map(({ port }) => port)).size).toBe(1);
    expect(deliveries[0]).toMatchObject({ soap, headers: { 'transfer-encoding': 'chunked' } });
  },
);

test('a registration can ask for alarms, or for some types', async () => {
  const { simulator, pam } = await start();
  const [alarms, opens] = [await receiver(), await receiver()];
  const evtTypes = { evtType: [{ unid: 'GW.EV_DOOR_OPEN' }] };
  await pam.call('registerAcEventXMLCallback', { serviceUrl: alarms.url, alarmsOnly: true });
  await pam.call('registerAcEventXMLCallback', {
    evtTypes,
    serviceUrl: opens.url,
    alarmsOnly: false,
  });
  const [alarm, opened] = [FORCED, 'GW.EV_DOOR_OPEN'].map((type) => simulator.emit({ type }));
  await simulator.callbacksIdle();
  expect([alarms.events, opens.events]).toEqual([[alarm], [opened]]);
  expect(await outcome(register(pam, 'not a URL'))).toBe('INVALID_METHOD_PARAM');
});

test('a repeat is sent, as it was then; acknowledging and clearing are not', async () => {
  const { simulator, pam } = await start();
  const { url, events } = await receiver();
  await register(pam, url);
  const { unid } = simulator.raiseAlarm();
  simulator.repeatAlarm(unid);
  simulator.acknowledgeAlarm(unid);
  await pam.call('clearAlarm', { eventId: unid });
  await simulator.callbacksIdle();
  expect(events).toMatchObject([
    { unid, status: 'ACTIVE', count: 1 },
    { alarmDuplicateOf: unid, status: 'ACTIVE', count: 2 },
  ]);
});

const FAILURES: Record<string, (response: ServerResponse, acknowledgement: string) => unknown> = {
  'an error status': (response, body) => response.writeHead(500).end(body),
  false: (response, body) => response.end(body.replace('true', 'false')),
  'an empty answer': (response) => response.end(),
  'a dropped connection': (response) => response.destroy(),
  silence: () => undefined,
  'half an answer': (response, body) => response.write(body.slice(0, 20)),
};

test.for(Object.keys(FAILURES))('%s ends the registration at once', async (failure) => {
  const { simulator, pam } = await start({ callbackTimeoutMs: 300 });
  const { url, events } = await receiver(FAILURES[failure]);
  await register(pam, url);
  const [firstEvent] = [simulator.emit(), simulator.emit()];
  await simulator.callbacksIdle();
  expect(simulator.registrations).toEqual([]);
  await expect.poll(() => events).toEqual([firstEvent]);
});

test('a slow receiver does not hold up another', async () => {
  const { simulator, pam } = await start({ callbackTimeoutMs: 60_000 });
  const { opened, open } = gate();
  const slow = await receiver((response, body) => opened.then(() => response.end(body)));
  const quick = await receiver();
  await register(pam, slow.url);
  await register(pam, quick.url);
  const sent = ids([simulator.emit(), simulator.emit()]);
  await expect.poll(() => ids(quick.events)).toEqual(sent);
  open();
  await simulator.callbacksIdle();
  expect(ids(slow.events)).toEqual(sent);
});

test('a registration ends when it is unregistered or dropped, or with its session', async () => {
  const { simulator, pam } = await start();
  const { url, events } = await receiver();
  const keys = () => simulator.registrations.map(({ key }) => key);
  const other = connect(simulator);
  const kept = await register(pam, url);
  await pam.call('unregisterAcEventCallback', { registrationKey: await register(pam, url) });
  await register(other, url);
  await other.call('logoutUser', {});
  expect(keys()).toEqual([kept]);
  simulator.dropRegistrations();
  expect([keys(), simulator.sessions]).toEqual([[], 1]);
  await register(pam, url);
  simulator.expireSessions();
  expect([keys(), simulator.sessions]).toEqual([[], 0]);
  simulator.emit();
  await simulator.callbacksIdle();
  expect(events).toEqual([]);
});
