import { expect, test } from 'vitest';
import type { Site } from '../../src/simulator/index.ts';
import { ALL_CARDS, byName, DOOR, first, ids, must, start } from './harness.ts';

const DAY = 86_400_000;
const DEFAULT_SIZES = { persons: undefined, doors: undefined, history: undefined };

const identity = ({ persons, badges, devices, accessLevels, timeEntries }: Site) => ({
  persons: [...persons.values()],
  badges: [...badges.values()].map(({ badgeId, cardNumber }) => [badgeId, cardNumber]),
  devices: [...devices.values()],
  accessLevels: [...accessLevels.values()],
  timeEntries: [...timeEntries].map(([id, entry]) => [id, (entry.holiday ?? entry.workweek)?.name]),
});

test('ids and names depend on the seed, and not on the date or the history', async () => {
  const { site } = await start();
  const later = await start({ clockSkewMs: 800 * DAY, history: 50 });
  expect(identity(later.site)).toEqual(identity(site));
  expect((await start({ seed: 2 })).person.unid).not.toBe(first(site.persons).unid);
});

test('the default site has its stated size, and the oddities of a real one', async () => {
  const { site } = await start(DEFAULT_SIZES);
  const [persons, badges] = [[...site.persons.values()], [...site.badges.values()]];
  expect([persons.length, badges.length, site.doors.size]).toEqual([500, 750, 60]);
  expect(site.holders.size).toBe(740);
  for (const character of '+/=') expect(ids(persons).join('')).toContain(character);
  expect(persons.some(({ personId }) => personId?.startsWith('000'))).toBe(true);
  expect(persons.some(({ lname }) => lname === 'Núñez')).toBe(true);
  expect(badges.filter(({ cardNumber }) => cardNumber.length === 19)).toHaveLength(3);
  expect([...site.doors.values()].filter(({ location }) => !location)).toHaveLength(3);
  expect(site.accessLevels.size).toBe(20);
  expect([...site.accessLevels.values()].filter(({ enable }) => !enable)).toHaveLength(1);

  const working = badges.filter(
    ({ validityType, effectiveDate = 0, expDate = Infinity }) =>
      validityType === 'VX.ACTIVE' && effectiveDate < Date.now() && Date.now() < expDate,
  );
  expect(working.length / badges.length).toSatisfy((share: number) => share > 0.9 && share < 1);
  const picture = Buffer.from(must(persons[0]?.picture?.picture), 'base64').toString('hex');
  expect(picture).toMatch(/^ffd8ffe0.*ffd9$/);
});

test('every link of the seeded site leads somewhere', async () => {
  const { site } = await start(DEFAULT_SIZES);
  const paths = [...site.locations.values()].map(({ name }) => name);
  for (const { location } of site.doors.values()) expect([...paths, undefined]).toContain(location);
  for (const { accessLevels = [] } of site.badges.values()) {
    expect(accessLevels.length).toSatisfy((count: number) => count >= 1 && count <= 3);
    expect(accessLevels.every((id) => site.accessLevels.has(id))).toBe(true);
  }
  for (const { accessLevelEntry = [] } of site.accessLevels.values()) {
    for (const { accesslevelentrytype, doorId, doorGroupId, scheduleName } of accessLevelEntry) {
      const isGroup = accesslevelentrytype === 'DOOR_GROUP';
      expect(isGroup ? site.doorGroups.has(must(doorGroupId)) : site.doors.has(must(doorId))).toBe(
        true,
      );
      expect(byName(site.schedules, must(scheduleName)).scheduleType).toBe('ACCESSPOLICY');
    }
  }
});

test("holidays begin at midnight in the site's zone", async () => {
  const { site } = await start({ timeZone: 'Asia/Kolkata' });
  const starts = [...site.timeEntries.values()].flatMap(({ holiday }) => holiday?.startDate ?? []);
  expect(starts.map(({ sec = 0 }) => new Date(sec).toISOString().slice(11, 16))).toEqual(
    Array(9).fill('18:30'),
  );
});

test('the history covers 30 days in order, and leaves alarms open, one for weeks', async () => {
  const { site } = await start(DEFAULT_SIZES);
  const times = site.events.map(({ evtTime }) => evtTime);
  const numbers = ids(site.events).map(Number);
  expect(times).toHaveLength(2000);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(numbers).toEqual([...new Set(numbers)].sort((a, b) => a - b));
  expect(times.every((time) => time % 1000 === 0)).toBe(true);
  expect(times[0]).toBeGreaterThan(Date.now() - 30 * DAY);
  expect(times.at(-1)).toBeLessThan(Date.now());
  const open = [...site.alarms.values()].filter(({ status }) => status !== 'CLEARED');
  expect(open.map(({ status }) => status)).toEqual(['ACTIVE', 'ACKNOWLEDGED', 'ACTIVE', 'ACTIVE']);
  expect(open[0]?.evtTime).toBeLessThan(Date.now() - 21 * DAY);
  expect(open[2]?.count).toBe(2);
});

test('a site can be empty', async () => {
  const { pam, site } = await start({ persons: 0, doors: 0, history: 20 });
  expect(await pam.call('getAllPerson', {})).toEqual({ persons: {} });
  expect(await pam.call('getAllBadgeRefs', ALL_CARDS)).toEqual({});
  expect(site.events).toHaveLength(20);
});

test('the largest site has unique names and numbers, and few groups and levels', async () => {
  const { pam, site } = await start({ persons: 100_000, doors: 5000 });
  const distinct = <T>(records: Map<string, T>, key: keyof T) =>
    new Set([...records.values()].map((record) => record[key])).size;
  expect(distinct(site.persons, 'personId')).toBe(100_000);
  expect(distinct(site.badges, 'cardNumber')).toBe(150_000);
  expect(distinct(site.doors, 'name')).toBe(5000);
  expect(site.doorGroups.size).toBeLessThanOrEqual(20);
  expect(site.accessLevels.size).toBeLessThan(150);
  const { cardNumber, badgeId } = must([...site.badges.values()].at(-1));
  expect((await pam.call('getBadgeByCardNum', { cardNumber })).badge?.badgeId).toBe(badgeId);
});

test('a window of a million events is served exactly', async () => {
  const { pam, site } = await start({ history: 1_000_000 });
  const [begTime, endTime] = [500_000, 500_200].map((at) => must(site.events[at]).evtTime);
  const expected = site.events.filter(
    ({ evtTime, type }) =>
      evtTime >= must(begTime) && evtTime <= must(endTime) && type?.startsWith('GW.EV_DOOR'),
  );
  const { events } = await pam.call('getAllEventsByCategory', { category: DOOR, begTime, endTime });
  expect(site.events).toHaveLength(1_000_000);
  expect(expected.length).toBeGreaterThan(100);
  expect(events?.event).toEqual(expected);
});
