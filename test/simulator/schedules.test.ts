import { expect, test } from 'vitest';
import { byName, first, must, outcome, start } from './harness.ts';

const names = (records: { name?: string }[] = []) => records.map(({ name }) => name);
const WEEKEND = { timeEntryName: 'Saturday and Sunday', timeRangeGroupName: 'All Day' };

test('schedules are listed whatever their type, or by type, location or what they use', async () => {
  const { pam, site } = await start();
  const { schedule: all = [] } = await pam.call('getAllSchedules', {});
  expect(new Set(all.map(({ scheduleType }) => scheduleType)).size).toBe(3);
  const forDoors = await pam.call('getAllDoorSchedules', {});
  expect(names(forDoors.schedules)).toEqual(['Around the Clock', 'Lobby Open']);
  const located = await pam.call('getAllSchedules', { locationUnId: first(site.locations).unid });
  expect(names(located.schedule)).toEqual(['Lobby Open']);

  const users = await Promise.all([
    pam.call('getAllSchedulesForTimeEntry', { timeEntryName: 'Winter Closure, this year' }),
    pam.call('getAllSchedulesForTimeEntryCollection', {
      timeEntryCollectionName: 'Company Holidays',
    }),
    pam.call('getAllSchedulesForTimeRangeGroup', { timeRangeGroupName: 'Early Hours' }),
  ]);
  const closing = ['Office Hours', 'Early Shift', 'Lobby Open'];
  expect(users.map(({ schedules }) => names(schedules))).toEqual([
    closing,
    closing,
    ['Early Shift'],
  ]);
});

test('a new record gets an id and the name of its location', async () => {
  const { pam, site } = await start();
  const locationUnId = byName(site.locations, 'Larkspur Instruments/Ridge Campus').unid;
  const timeEntry = { workweek: { name: 'Mondays', day: ['MONDAY'] }, locationUnId };
  const { unid } = await pam.call('createTimeEntry', { timeEntry });
  expect(await pam.call('getTimeEntryByName', { name: 'Mondays' })).toEqual({
    timeEntry: { ...timeEntry, unid, locationName: 'Ridge Campus' },
  });
  await pam.call('deleteTimeEntry', { unId: must(unid) });
  expect(await pam.call('getTimeEntryById', { unId: must(unid) })).toEqual({});
});

test('renaming a time element reaches collections and schedules', async () => {
  const { pam, site } = await start();
  const holiday = await pam.call('getTimeEntryByName', { name: "New Year's Day, last year" });
  const renamed = { ...holiday.timeEntry?.holiday, name: 'Hogmanay' };
  await pam.call('updateTimeEntry', { timeEntry: { ...holiday.timeEntry, holiday: renamed } });
  const timeRangeGroup = { ...byName(site.timeRanges, 'Business Hours'), name: 'Core' };
  await pam.call('updateTimeRangeGroup', { timeRangeGroup });
  const timeEntryCollection = { ...first(site.collections), name: 'Days Off' };
  await pam.call('updateTimeEntryCollection', { timeEntryCollection });

  const { schedule } = await pam.call('getScheduleByName', { schName: 'Office Hours' });
  expect(timeEntryCollection.timeEntryAndRange?.[0]?.timeEntryName).toBe('Hogmanay');
  expect(schedule?.scheduleEntry).toMatchObject([
    { timeEntryCollection },
    { scheduleElement: { timeEntryName: 'Weekdays', timeRangeGroupName: 'Core' } },
  ]);
});

test('an update replaces a schedule, and a new name reaches access levels', async () => {
  const { simulator, pam, site } = await start();
  const old = byName(site.schedules, 'Night Shift');
  simulator.addUnmodelledXml(old, { attributes: { owner: 'facilities' } });
  const unknown: string[] = [];
  const onUnknown = (path: string) => unknown.push(path);
  await pam.call('getAllSchedules', {}, { onUnknown });
  await pam.call('getScheduleByName', { schName: 'Night Shift' }, { onUnknown });
  expect(unknown).toEqual(['Schedule/@owner']);

  const schedule = { unid: old.unid, name: 'Nights', scheduleType: 'ACCESSPOLICY' };
  await pam.call('updateSchedule', { schedule });
  expect(site.schedules.get(old.unid)).toEqual(schedule);
  const { accessLevel } = await pam.call('getAccessLevelByName', { alname: 'Night Cleaning' });
  expect(accessLevel?.accessLevelInfo?.accessLevelEntry?.[0]?.scheduleName).toBe('Nights');
});

test('an exception takes its place in the order, and moves the rest down', async () => {
  const { pam, site } = await start();
  const scheduleEntry = { scheduleAction: 'DENY', order: 1, scheduleElement: WEEKEND };
  await pam.call('addExceptionToSchedule', { scheduleName: 'Office Hours', scheduleEntry });
  expect(byName(site.schedules, 'Office Hours').scheduleEntry).toMatchObject([
    { order: 0, scheduleAction: 'DENY' },
    { order: 2, scheduleAction: 'PERMIT' },
    scheduleEntry,
  ]);
});

test('what is in use cannot be deleted', async () => {
  const { pam, site, doorId } = await start();
  const scheduleUnId = byName(site.schedules, 'Lobby Open').unid;
  await pam.call('applyScheduleToDoor', { scheduleUnId, doorUnId: doorId });
  const deletions = [
    pam.call('deleteTimeEntry', { unId: must(first(site.timeEntries).unid) }),
    pam.call('deleteTimeRangeGroup', { unId: must(first(site.timeRanges).unid) }),
    pam.call('deleteTimeEntryCollection', { unId: must(first(site.collections).unid) }),
    pam.call('deleteSchedule', { unid: byName(site.schedules, 'Always').unid }),
    pam.call('deleteSchedule', { unid: scheduleUnId }),
  ];
  expect(await Promise.all(deletions.map(outcome))).toEqual(Array(5).fill('DATA_ACCESS_EXCEPTION'));
});

test('what makes no sense is refused', async () => {
  const { pam } = await start();
  const backward = { name: 'X', startDate: { sec: 2 }, endDate: { sec: 1 } };
  const overMidnight = [{ begin: 79_200_000, end: 21_600_000 }];
  const schedule = (changes: object) =>
    pam.call('createSchedule', { schedule: { name: 'X', scheduleType: 'DOORPOLICY', ...changes } });
  const entry = (content: object) =>
    schedule({ scheduleEntry: [{ scheduleAction: 'PERMIT', ...content }] });
  const calls = [
    pam.call('createTimeEntry', { timeEntry: { holiday: backward } }),
    pam.call('createTimeEntry', { timeEntry: { workweek: { name: 'X', day: ['MON'] } } }),
    pam.call('createTimeRangeGroup', { timeRangeGroup: { name: 'X', timeInterval: overMidnight } }),
    pam.call('updateTimeRangeGroup', { timeRangeGroup: { name: 'X', unid: 'x' } }),
    schedule({ name: 'Always' }),
    schedule({ name: ' ' }),
    schedule({ scheduleType: 'EVENTPOLICY' }),
    schedule({ locationUnId: 'x' }),
    entry({}),
    entry({ scheduleElement: WEEKEND, scheduleAction: 'MAYBE' }),
    entry({ scheduleElement: { ...WEEKEND, timeEntryName: 'X' } }),
    entry({ scheduleElement: { ...WEEKEND, timeRangeGroupName: 'X' } }),
    entry({ timeEntryCollection: { name: 'X' } }),
  ];
  expect(await Promise.all(calls.map(outcome))).toEqual(calls.map(() => 'INVALID_METHOD_PARAM'));
  const spaced = { ...WEEKEND, timeRangeGroupName: 'All Day ' };
  expect(await outcome(entry({ scheduleElement: spaced }))).toBe('ok');
});
