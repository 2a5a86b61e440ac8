import { Temporal } from 'temporal-polyfill';
import type { wire } from '../../pam/index.ts';
import type { Appliance } from '../appliance.ts';
import { WEEKDAYS } from '../vocabulary.ts';

const HOUR = 3_600_000;

const WEEKS = {
  'Every Day': WEEKDAYS,
  Weekdays: WEEKDAYS.slice(0, 5),
  'Saturday and Sunday': WEEKDAYS.slice(5),
};

/** In hours. A range cannot cross midnight, so the night is two. */
const RANGES: Record<string, [number, number][]> = {
  'All Day': [[0, 24]],
  'Business Hours': [[7, 19]],
  'Reception Hours': [[8, 17]],
  'Early Hours': [[6, 14]],
  'Night Hours': [
    [0, 6],
    [22, 24],
  ],
};

const HOLIDAYS = [
  { name: "New Year's Day", month: 1, first: 1, last: 1 },
  { name: "Founders' Day", month: 7, first: 3, last: 3 },
  { name: 'Winter Closure', month: 12, first: 24, last: 26 },
];

// Not the years' numbers, so that names stay the same whenever the simulator runs.
const YEARS = { 'last year': -1, 'this year': 0, 'next year': 1 };

/** Adds work weeks, holidays, time ranges, a collection, and schedules of all three types. */
export function seedSchedules({ site, newId, now, settings: { timeZone } }: Appliance): void {
  const add = <T extends { unid?: string }>(records: Map<string, T>, record: T): T => {
    const unid = newId();
    const stored = { ...record, unid };
    records.set(unid, stored);
    return stored;
  };

  for (const [name, days] of Object.entries(WEEKS)) {
    add(site.timeEntries, { workweek: { name, day: [...days], numberOfDays: days.length } });
  }
  for (const [name, hours] of Object.entries(RANGES)) {
    const timeInterval = hours.map(([from, to]) => ({ begin: from * HOUR, end: to * HOUR - 1 }));
    add(site.timeRanges, { name, timeInterval });
  }

  const { year } = Temporal.Instant.fromEpochMilliseconds(now()).toZonedDateTimeISO(timeZone);
  const holidays = Object.entries(YEARS).flatMap(([label, offset]) =>
    HOLIDAYS.map(({ month, first, last, ...holiday }) => {
      const midnight = (day: number): { sec: number } => ({
        sec: new Temporal.PlainDate(year + offset, month, day).toZonedDateTime(timeZone)
          .epochMilliseconds,
      });
      const name = `${holiday.name}, ${label}`;
      const dates = { startDate: midnight(first), endDate: midnight(last) };
      add(site.timeEntries, { holiday: { name, numberOfDays: 0, ...dates } });
      return name;
    }),
  );
  const closed: wire.ScheduleEntry = {
    scheduleAction: 'DENY',
    timeEntryCollection: add(site.collections, {
      name: 'Company Holidays',
      timeEntryAndRange: holidays.map((timeEntryName, order) => ({
        order,
        timeEntryName,
        timeRangeGroupName: 'All Day',
      })),
    }),
  };

  const permit = (timeEntryName: string, timeRangeGroupName: string): wire.ScheduleEntry => ({
    scheduleAction: 'PERMIT',
    scheduleElement: { timeEntryName, timeRangeGroupName },
  });
  const schedule = (type: string, name: string, descr: string, ...entries: wire.ScheduleEntry[]) =>
    add(site.schedules, {
      name,
      descr,
      scheduleType: `${type}POLICY`,
      scheduleEntry: entries.map((entry, order) => ({ ...entry, order })),
    });
  const always = (): wire.ScheduleEntry => permit('Every Day', 'All Day');
  const nights = (): wire.ScheduleEntry => permit('Every Day', 'Night Hours');

  schedule('ACCESS', 'Always', 'Every hour of every day', always());
  schedule('ACCESS', 'Office Hours', 'Working days', closed, permit('Weekdays', 'Business Hours'));
  schedule('ACCESS', 'Early Shift', 'From six to two', closed, permit('Weekdays', 'Early Hours'));
  schedule('ACCESS', 'Night Shift', 'From ten to six', nights());
  schedule('ACCESS', 'Weekends', 'By day', permit('Saturday and Sunday', 'Business Hours'));
  schedule('DOOR', 'Around the Clock', 'Keeps a door in its scheduled mode', always());
  schedule('EVENT', 'After-Hours Alerts', 'When alarms go to the night guard', nights());
  const reception = permit('Weekdays', 'Reception Hours');
  const lobby = schedule('DOOR', 'Lobby Open', 'While reception is staffed', closed, reception);
  const campus = [...site.locations.values()][1];
  lobby.locationUnId = campus?.unid;
  lobby.locationName = campus?.name.split('/').at(-1);
}
