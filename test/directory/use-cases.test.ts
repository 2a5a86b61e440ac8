/** The six scheduling use cases of Cisco's API guide. 2031-01-06 is a Monday. */
import { beforeEach, expect, test } from 'vitest';
import { named } from '../support/calls.ts';
import { builders, hours, permit } from '../support/schedules.ts';
import { first, stack } from '../support/stack.ts';

let graph, make, weekdays, office, lobby;
beforeEach(async () => {
  graph = await stack({ settings: { SCHEDULE_OVERLAP_RULE: 'first-wins' } });
  make = builders(graph);
  weekdays = named(graph.pam.site.timeEntries, 'Weekdays').unid;
  office = await make.timeRange({ name: 'Eight to five', intervals: hours('08:00', '17:00') });
  lobby = await make.schedule({ name: 'Lobby', type: 'DOOR', entries: [permit(weekdays, office)] });
});

test('a default schedule with its own entry for each day of the week', async () => {
  const short = await make.timeRange({ name: 'Mornings', intervals: hours('09:00', '12:00') });
  const entries = [];
  for (const day of [
    'MONDAY',
    'TUESDAY',
    'WEDNESDAY',
    'THURSDAY',
    'FRIDAY',
    'SATURDAY',
    'SUNDAY',
  ]) {
    entries.push(
      permit(
        await make.timeEntry({ name: day, days: [day] }),
        day.startsWith('S') ? short : office,
      ),
    );
  }
  const locationId = first(graph.pam.site.locations, ({ name }) => name.endsWith('Alder')).unid;
  const id = await make.schedule({ name: 'Alder week', type: 'DOOR', locationId, entries });
  expect(
    await make.verdicts(
      id,
      '2031-01-06T08:00',
      '2031-01-06T17:00',
      '2031-01-11T11:59',
      '2031-01-12T12:00',
    ),
  ).toEqual(['PERMIT', 'DENY', 'PERMIT', 'DENY']);
  const namesAt = async (suffix) =>
    (
      await graph.data(
        `{ schedules(locationId: "${first(graph.pam.site.locations, ({ name }) => name.endsWith(suffix)).unid}") { name } }`,
      )
    ).schedules.map(({ name }) => name);
  expect(await namesAt('Alder/Floor 1')).toContain('Alder week');
  expect(await namesAt('Birch')).not.toContain('Alder week');
});

test('a change of hours for one day, from elements that are looked up by name', async () => {
  await make.timeEntry({ name: 'Open evening', dates: { start: '2031-01-08' } });
  await make.timeRange({ name: 'Evening', intervals: hours('17:00', '21:00') });
  const found = await graph.data(
    '{ timeEntry(name: "Open evening") { id } timeRange(name: "Evening") { id } timeEntries { name } timeRanges { name } }',
  );
  expect([...found.timeEntries, ...found.timeRanges]).toEqual(
    expect.arrayContaining([{ name: 'Open evening' }, { name: 'Evening' }]),
  );
  await make.except(lobby, permit(found.timeEntry.id, found.timeRange.id));
  expect(
    await make.verdicts(lobby, '2031-01-07T20:00', '2031-01-08T20:00', '2031-01-09T20:00'),
  ).toEqual(['DENY', 'PERMIT', 'DENY']);
});

test('a changed time element changes every schedule and collection that uses it', async () => {
  const days = await make.timeEntry({ name: 'Lab days', days: ['MONDAY'] });
  const collectionId = await make.collection({
    name: 'Lab times',
    periods: [{ timeEntryId: days, timeRangeId: office }],
  });
  const direct = await make.schedule({
    name: 'Direct',
    type: 'ACCESS',
    entries: [permit(days, office)],
  });
  const collected = await make.schedule({
    name: 'Collected',
    type: 'ACCESS',
    entries: [{ action: 'PERMIT', collectionId }],
  });
  await make.updateTimeEntry(days, { name: 'Lab day', days: ['TUESDAY'] });
  for (const id of [direct, collected])
    expect(await make.verdicts(id, '2031-01-06T10:00', '2031-01-07T10:00')).toEqual([
      'DENY',
      'PERMIT',
    ]);
  expect(await graph.data(`{ timeEntry(id: "${days}") { schedules { name } } }`)).toEqual({
    timeEntry: { schedules: [{ name: 'Collected' }, { name: 'Direct' }] },
  });
});

test('new opening hours on every day', async () => {
  const { timeRange } = await graph.data('{ timeRange(name: "Eight to five") { id } }');
  await make.updateTimeRange(timeRange.id, { intervals: hours('07:00', '18:00') });
  expect(
    await make.verdicts(
      lobby,
      '2031-01-06T06:59',
      '2031-01-06T07:00',
      '2031-01-10T17:59',
      '2031-01-10T18:00',
    ),
  ).toEqual(['DENY', 'PERMIT', 'PERMIT', 'DENY']);
});

test('a lockdown over holidays that leaves the default schedule alone', async () => {
  const timeRangeId = named(graph.pam.site.timeRanges, 'All Day').unid;
  const periods = [];
  for (const start of ['2031-01-07', '2031-01-08'])
    periods.push({
      timeEntryId: await make.timeEntry({ name: start, dates: { start } }),
      timeRangeId,
    });
  await make.except(lobby, {
    action: 'DENY',
    collectionId: await make.collection({ name: 'Closure', periods }),
  });
  expect(await make.verdicts(lobby, ...[6, 7, 8, 9].map((day) => `2031-01-0${day}T10:00`))).toEqual(
    ['PERMIT', 'DENY', 'DENY', 'PERMIT'],
  );
  expect(
    (
      await graph.data(
        `{ schedule(id: "${lobby}") { entries { order action collection { name } timeEntry { name } } } }`,
      )
    ).schedule.entries,
  ).toEqual([
    { order: 0, action: 'DENY', collection: { name: 'Closure' }, timeEntry: null },
    { order: 1, action: 'PERMIT', collection: null, timeEntry: { name: 'Weekdays' } },
  ]);
});

test("a building's alarm schedule follows the time range that it shares with the doors", async () => {
  // Only PAM's own client makes event policy schedules.
  graph.pam.site.schedules.set('guard', {
    ...graph.pam.site.schedules.get(lobby),
    unid: 'guard',
    name: 'Call the guard',
    scheduleType: 'EVENTPOLICY',
  });
  await make.updateTimeRange(office, { intervals: hours('08:00', '20:00') });
  expect(
    (await graph.data(`{ timeRange(id: "${office}") { schedules { name type } } }`)).timeRange
      .schedules,
  ).toEqual([
    { name: 'Call the guard', type: 'OTHER' },
    { name: 'Lobby', type: 'DOOR' },
  ]);
  expect([
    await make.verdicts('guard', '2031-01-06T19:00'),
    await make.verdicts(lobby, '2031-01-06T19:00'),
  ]).toEqual([['PERMIT'], ['PERMIT']]);
});
