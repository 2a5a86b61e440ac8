import { describe, expect, test } from 'vitest';
import { FAULT_CODES } from '../../src/support/errors.ts';
import { connect, gate, outcome, post, receiver, register, start } from './harness.ts';

describe('failNext', () => {
  test('sends any fault code, in turn, as often as asked', async () => {
    const { simulator, pam } = await start();
    for (const code of FAULT_CODES) simulator.failNext('getVersionInfo', code, { times: 2 });
    const outcomes = [];
    for (let count = 0; count <= FAULT_CODES.length * 2; count++) {
      outcomes.push(await outcome(pam.call('getVersionInfo', {})));
    }
    expect(outcomes).toEqual([...FAULT_CODES.flatMap((code) => [code, code]), 'ok']);
  });

  test.for([
    ['COMMAND_FAILURE', 'COMMAND_FAILURE', 0],
    ['false', 'COMMAND_FAILURE', 0],
    ['html', 'OUTCOME_UNKNOWN', 0],
    ['cut-off', 'OUTCOME_UNKNOWN', 1],
  ] as const)('%s gives %s, and opens the door %i times', async ([failure, code, grants]) => {
    const { simulator, pam, doorId } = await start();
    simulator.failNext('grantDoorAccess', failure);
    expect(await outcome(pam.call('grantDoorAccess', { doorId }))).toBe(code);
    expect(simulator.grants(doorId)).toBe(grants);
    expect(await outcome(pam.call('grantDoorAccess', { doorId }))).toBe('ok');
  });

  test('hang says nothing until the client gives up', async () => {
    const { simulator, pam, doorId } = await start();
    simulator.failNext('grantDoorAccess', 'hang');
    const grant = pam.call('grantDoorAccess', { doorId }, { timeoutMs: 300 });
    await expect(grant).rejects.toThrow(/no reply within/);
    expect(simulator.grants(doorId)).toBe(0);
  });

  test('can be cancelled, and refuses false where there is no result', async () => {
    const { simulator, pam } = await start();
    const cancel = simulator.failNext('getAllPerson', 'cut-off', { times: Infinity });
    expect(await outcome(pam.call('getAllPerson', {}))).toBe('PAM_UNAVAILABLE');
    cancel();
    expect(await outcome(pam.call('getAllPerson', {}))).toBe('ok');
    expect(() => simulator.failNext('getAllPerson', 'false')).toThrow(/no result/);
  });
});

test('a lost reply is that of the call that took effect, not of one with a stale token', async () => {
  const { simulator, pam, doorId } = await start();
  await pam.call('getDoorMode', { doorId });
  simulator.expireSessions();
  simulator.loseNextReply('grantDoorAccess');
  expect(await outcome(pam.call('grantDoorAccess', { doorId }))).toBe('OUTCOME_UNKNOWN');
  expect([simulator.grants(doorId), simulator.calls.grantDoorAccess]).toEqual([1, 2]);
});

test('a failed door fails alone, until it is mended', async () => {
  const { simulator, pam, site } = await start();
  const [dead = '', alive = ''] = site.doors.keys();
  const open = (doorId: string) => outcome(pam.call('setDoorMode', { doorId, mode: 'OPEN' }));
  simulator.failDoor(dead, 'COMMAND_FAILURE');
  expect([await open(dead), await open(alive)]).toEqual(['COMMAND_FAILURE', 'ok']);
  expect(await outcome(pam.call('getDoorMode', { doorId: dead }))).toBe('COMMAND_FAILURE');
  expect(simulator.doorMode(dead)).toBe('LOCK');
  simulator.failDoor(dead, null);
  expect(await open(dead)).toBe('ok');
});

test('latency holds a call back, but not the closing of the simulator', async () => {
  const { simulator, pam, doorId } = await start({ latencyMs: 3_600_000 });
  const held = outcome(post(simulator, 'psimws', 'getVersionInfo'));
  await expect.poll(() => simulator.callCount('getVersionInfo')).toBe(1);
  simulator.setLatency(0);
  await pam.call('grantDoorAccess', { doorId });
  await simulator.close();
  expect(await held).not.toBe('ok');
});

test('a held reply shows the site as it was', async () => {
  const { simulator, pam, person } = await start();
  const { unid: personId, lname } = person;
  const [reached, release] = [gate(), gate()];
  const hold = () => (reached.open(), release.opened);
  simulator.beforeReply('getPersonInfoByPersonId', hold, { times: 1 });
  const read = async () =>
    (await pam.call('getPersonInfoByPersonId', { personId }, { fresh: true })).personInfo?.lname;
  const held = read();
  await reached.opened;
  person.lname = 'Changed';
  expect(await read()).toBe('Changed');
  release.open();
  expect(await held).toBe(lname);
});

test('calls are counted, and so is the most at once', async () => {
  const { simulator, site } = await start();
  const pam = connect(simulator, { concurrency: 16 });
  const { opened, open } = gate();
  simulator.beforeReply('getDoorMode', () => opened);
  const doorIds = [...site.doors.keys()].slice(0, 3);
  const reads = Promise.all(doorIds.map((doorId) => pam.call('getDoorMode', { doorId })));
  await expect.poll(() => simulator.calls.getDoorMode).toBe(3);
  open();
  await reads;
  expect(simulator.calls).toEqual({ authenticateUser: 1, getDoorMode: 3 });
  expect([simulator.callCount(), simulator.calls.getAllPerson]).toEqual([4, 0]);
  expect(simulator.maxConcurrent).toBe(3);
  simulator.resetCalls();
  await pam.call('getVersionInfo', {});
  expect([simulator.calls, simulator.maxConcurrent]).toEqual([{ getVersionInfo: 1 }, 1]);
});

test('a network cut stops calls and callbacks, but not sessions or events', async () => {
  const { simulator, pam, site } = await start();
  const { url, events } = await receiver();
  await register(pam, url);
  simulator.setReachable(false);
  expect(await outcome(pam.call('getAllPerson', {}))).toBe('PAM_UNAVAILABLE');
  expect(simulator.registrations).toHaveLength(1);
  simulator.emit();
  simulator.setReachable(true);
  await simulator.callbacksIdle();
  expect([simulator.registrations, events, site.events.length]).toEqual([[], [], 1]);
  expect(await outcome(pam.call('getAllPerson', {}))).toBe('ok');
  expect(simulator.calls.authenticateUser).toBe(1);
});

test('a network cut fails a callback that is under way', async () => {
  const { simulator, pam } = await start({ callbackTimeoutMs: 3_600_000 });
  await register(pam, (await receiver(() => simulator.setReachable(false))).url);
  simulator.emit();
  await simulator.callbacksIdle();
  expect(simulator.registrations).toEqual([]);
});

describe('restart', () => {
  test('keeps the port and the data, and starts sessions and keys again', async () => {
    const { simulator, pam } = await start();
    const { url } = await receiver();
    const key = await register(pam, url);
    const person = simulator.savePerson({ lname: 'Stays' });
    await Promise.all([simulator.restart(), simulator.restart({ downMs: 10 })]);
    expect([simulator.sessions, simulator.registrations]).toEqual([0, []]);
    const { personInfo } = await pam.call('getPersonInfoByPersonId', { personId: person.unid });
    expect(personInfo).toEqual(person);
    expect(await register(pam, url)).toBe(key);
  });

  test('refuses connections while down, and gives up if closed meanwhile', async () => {
    const { simulator, pam } = await start();
    const restarted = simulator.restart({ downMs: 3_600_000 });
    await expect(pam.call('getAllPerson', {})).rejects.toThrow(/ECONNREFUSED/);
    await simulator.close();
    await restarted;
    await expect(pam.call('getAllPerson', {})).rejects.toThrow(/ECONNREFUSED/);
  });
});
