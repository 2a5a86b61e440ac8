import { describe, expect, test } from 'vitest';
import { DOOR, FORCED, ids, must, outcome, start } from './harness.ts';

describe('history', () => {
  test('is in time order, with inclusive bounds, even after a late upload', async () => {
    const { simulator, pam, doorId } = await start();
    const [a, b, c, d, late] = [1000, 2000, 3000, 4000, 2000].map(
      (time) => simulator.emit({ doorId, time }).unid,
    );
    const find = async (filter: object) =>
      ids((await pam.call('getAccessEventsByDoor', { doorId, ...filter })).events?.event);
    expect(Number(late)).toBeGreaterThan(Number(d));
    expect(await find({})).toEqual([a, b, late, c, d]);
    expect(await find({ beginTime: 2000, endTime: 3000 })).toEqual([b, late, c]);
    expect(await find({ beginTime: 2001, endTime: 2999 })).toEqual([]);
    expect(await find({ maxCount: 2 })).toEqual([a, b]);
    expect(await find({ maxCount: 2, recent: true })).toEqual([d, c]);
    expect(simulator.eventsServed).toBe(12);
  });

  test('has only grants and denials for users, and everything for a door', async () => {
    const { simulator, pam, doorId, person } = await start();
    const granted = simulator.emit({ doorId, personId: person.personId });
    const denied = simulator.emit({ type: 'GW.EV_DOOR_DENY_ACCESS_APB', deviceId: 'elsewhere' });
    const opened = simulator.emit({ type: 'GW.EV_DOOR_OPEN', doorId, personId: person.unid });
    const untyped = simulator.emit({ type: null, doorId });
    const byUser = async (filter: object) =>
      (await pam.call('getUserAccessEvents', filter)).events?.event;
    expect(await byUser({})).toEqual([granted, denied]);
    expect(await byUser({ personId: person.unid })).toEqual([granted]);
    expect(await byUser({ deviceId: 'elsewhere' })).toEqual([denied]);
    expect(granted.accessEvtProps).toMatchObject({ punid: person.unid, lname: person.lname });
    const byDoor = await pam.call('getAccessEventsByDoor', { doorId });
    expect(byDoor.events?.event).toEqual([granted, opened, untyped]);
    expect(untyped).not.toHaveProperty('type');
  });

  test('is covered once by the 15 categories, unlisted types too', async () => {
    const { simulator, pam, site } = await start({ history: 300 });
    const unlisted = simulator.emit({ type: 'GW.EV_NEW' });
    const system = simulator.emit({ type: 'GW.EV_NEWER', category: 'GW.EV_MAJOR_ID_SYS' });
    const { eventCategory = [] } = await pam.call('getAllEventCategories', {});
    const found: Record<string, unknown[]> = {};
    for (const category of eventCategory) {
      found[category] = ids((await pam.call('getAllEventsByCategory', { category })).events?.event);
    }
    expect(eventCategory).toHaveLength(15);
    expect(Object.values(found).flat().sort()).toEqual(ids(site.events).sort());
    expect(found[DOOR]).toContain(unlisted.unid);
    expect(found['GW.EV_MAJOR_ID_SYS']).toEqual([system.unid]);
    expect(ids((await pam.call('getEventTypes', {})).eventTypes?.evtType)).not.toContain(
      'GW.EV_NEW',
    );
  });

  test('takes external events of imported types, making one device for each source', async () => {
    const { pam, site } = await start();
    const record = (type: string) =>
      pam.call('recordExtEvent', {
        appName: 'video',
        event: { type, evtTime: 1234, srcDeviceName: 'Yard/East' },
      });
    const [motion, loitering] = [await record('AE.VA_Motion'), await record('AE.VA_Loitering')];
    expect(motion.result).toMatchObject({ evtTime: 1234, isAlarm: false, name: 'Motion seen' });
    expect(loitering.result).toMatchObject({ isAlarm: true, deviceId: motion.result?.deviceId });
    expect(site.devices.get(must(motion.result?.deviceId))?.type).toBe('AE.DEVICE');
    expect(await outcome(record('AE.Other'))).toBe('INVALID_METHOD_PARAM');
    expect(await outcome(record(FORCED))).toBe('INVALID_METHOD_PARAM');
  });
});

describe('alarms', () => {
  test('are listed with their present status and count, and duplicates only as events', async () => {
    const { simulator, pam } = await start();
    const { unid: alarmId } = simulator.raiseAlarm({ priority: 9 });
    const duplicate = simulator.repeatAlarm(alarmId);
    simulator.acknowledgeAlarm(alarmId);
    const current = [{ unid: alarmId, priority: 9, count: 2, status: 'ACKNOWLEDGED' }];
    const byType = await pam.call('getAllAlarmsByType', { type: FORCED });
    expect(byType.alarms?.event).toMatchObject(current);
    expect(await pam.call('getAllAlarmsByCategory', { category: DOOR })).toEqual(byType);
    const elsewhere = await pam.call('getAllAlarmsByType', { type: FORCED, deviceId: 'x' });
    const earlier = await pam.call('getAllAlarmsByType', { type: FORCED, endTime: 1 });
    expect([elsewhere, earlier]).toEqual([{ alarms: {} }, { alarms: {} }]);

    const { events } = await pam.call('getAllEventsByType', { evtTypeUnid: FORCED });
    expect(ids(events?.event)).toEqual([alarmId, duplicate.unid]);
    const { alarms } = await pam.call('getAlarmDuplicates', { alarmId });
    expect(alarms?.event).toMatchObject([{ unid: duplicate.unid, alarmDuplicateOf: alarmId }]);
  });

  test('get an annotation for each change, found by when it was made', async () => {
    const { simulator, pam, site, doorId } = await start({
      quirks: { acknowledgedStatus: 'ACKED' },
    });
    const alarm = simulator.raiseAlarm({ time: 1000 });
    const [eventId, beginTime] = [alarm.unid, simulator.now()];
    await pam.call('ackAlarm', { eventId, notes: 'On my way' });
    await pam.call('ackAlarm', { eventId });
    await pam.call('clearAlarm', { eventId });
    const common = { alarmId: eventId, alarmDeviceId: doorId };
    expect((await pam.call('getAllAlarmUpdates', { beginTime })).annotations).toMatchObject([
      { ...common, state: 'ACKED' },
      { ...common, state: 'CLEARED' },
    ]);
    expect(await pam.call('getAllAlarmUpdates', { endTime: beginTime - 1 })).toEqual({});
    expect([alarm.status, site.alarmUpdates[0]?.notes]).toEqual(['CLEARED', 'On my way']);
  });

  test('once cleared, cannot be acknowledged or repeat', async () => {
    const { simulator, pam } = await start();
    const eventId = simulator.raiseAlarm().unid;
    simulator.clearAlarm(eventId);
    expect(await outcome(pam.call('ackAlarm', { eventId }))).toBe('COMMAND_FAILURE');
    expect(await outcome(pam.call('ackAlarm', { eventId: '1' }))).toBe('INVALID_METHOD_PARAM');
    expect(() => simulator.repeatAlarm(eventId)).toThrow(/cleared/);
  });
});

test('activity is the same for a seed, and has grants, open doors and alarms', async () => {
  const play = async () => {
    const { simulator, site } = await start();
    simulator.startActivity({ eventsPerSecond: 5000 });
    await expect.poll(() => site.events.length).toBeGreaterThan(500);
    simulator.stopActivity();
    expect(() => simulator.startActivity({ eventsPerSecond: 0 })).toThrow(RangeError);
    return site.events.slice(0, 500).map(({ type, deviceId }) => [type, deviceId]);
  };
  const events = await play();
  expect(await play()).toEqual(events);
  expect(events.map(([type]) => type)).toEqual(
    expect.arrayContaining(['GW.EV_DOOR_GRANT_ACCESS', 'GW.EV_DOOR_OPEN', FORCED]),
  );
});
