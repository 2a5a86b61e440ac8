import fc from 'fast-check';
import type {
  OverlapRule,
  Period,
  Schedule,
  TimeEntry,
  TimeRange,
} from '../../src/access/index.ts';
import { calendarOf, t, WEEK } from './fixtures.ts';
import { DAY, STEP } from './oracle.ts';

/** A zone and an instant, most of them a change of its clocks. */
export type Setting = readonly [timeZone: string | undefined, anchor: number];

export const ZONED: Setting[] = [
  ['America/New_York', t('2025-03-09T07:00Z')],
  ['America/New_York', t('2025-11-02T06:00Z')],
  ['America/Sao_Paulo', t('2017-10-15T03:00Z')], // midnight is skipped
  ['America/Sao_Paulo', t('2018-02-18T02:00Z')], // the day's last hour repeats
  ['America/Havana', t('2024-11-03T05:00Z')], // midnight comes twice
  ['Australia/Lord_Howe', t('2025-04-05T15:00Z')], // back by 30 minutes
  ['Australia/Lord_Howe', t('2025-10-04T15:30Z')], // forward by 30 minutes
  ['Africa/Casablanca', t('2024-03-10T02:00Z')], // and back five weeks later
  ['Pacific/Apia', t('2011-12-30T10:00Z')], // a whole date is skipped
  ['Asia/Kathmandu', t('2025-01-01T00:00Z')],
];

export const UNZONED: Setting[] = [[undefined, t('2025-06-11T00:00Z')]];

export const often = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>) =>
  fc.oneof({ arbitrary: usual, weight: 7 }, { arbitrary: rare, weight: 1 });

/** A multiple of the step, between two numbers of days. */
export const steps = (minDays: number, maxDays: number) =>
  fc.noBias(fc.integer({ min: minDays * 96, max: maxDays * 96 })).map((count) => count * STEP);

/** An instant on a boundary or a millisecond to either side, often within hours of the anchor. */
export const instantNear = (anchor: number) =>
  fc
    .tuple(fc.oneof(steps(-0.125, 0.125), steps(-3, 3)), fc.constantFrom(-1, 0, 1))
    .map(([shift, nudge]) => anchor + shift + nudge);

// Clocks change in the small hours, so edges are drawn to them.
const timeOfDay = fc.oneof(steps(0, 0.125), steps(0, 1)).map((time) => time % DAY);

const timeRange = (name: string): fc.Arbitrary<TimeRange> =>
  fc.record({
    name: fc.constant(name),
    intervals: fc.array(
      fc.record({ begin: timeOfDay, end: timeOfDay.map((time) => time + STEP - 1) }),
      { minLength: 1, maxLength: 2 },
    ),
  });

const workWeek = (name: string) =>
  fc
    .oneof(fc.subarray(WEEK), fc.constant(WEEK))
    .map((days): TimeEntry => ({ name, kind: 'WorkWeek', days }));

const holiday = (name: string, anchor: number, reach: number) =>
  fc
    .tuple(fc.oneof(steps(-3, 2), steps(-3, reach)), fc.oneof(steps(0, 2), steps(0, reach)))
    .map(([shift, length]): TimeEntry => {
      const startsAt = anchor + shift;
      return { name, kind: 'Holiday', startsAt, endsAt: startsAt + length };
    });

const period = fc.record({
  timeEntryName: often<string | undefined>(
    fc.constantFrom('week 1', 'week 2', 'holiday 1', 'holiday 2'),
    fc.constantFrom('special', 'dangling', undefined),
  ),
  timeRangeName: often(fc.constantFrom('range 1', 'range 2', undefined), fc.constant('dangling')),
});

export const anySchedule: fc.Arbitrary<Schedule> = fc.record({
  name: fc.constant('generated'),
  entries: fc.array(
    fc.record({
      order: often<number | undefined>(fc.nat(3), fc.constant(undefined)),
      action: often(fc.constantFrom('PERMIT', 'PERMIT', 'DENY'), fc.constantFrom('?', undefined)),
      periods: often<readonly Period[]>(
        fc.array(period, { minLength: 1, maxLength: 2 }),
        fc.constant([]),
      ),
    }),
    { minLength: 1, maxLength: 4 },
  ),
});

/** A calendar whose holidays are over within twice `reach` days of the anchor, and an instant. */
export const anySite = (settings: Setting[], reach: number) =>
  fc.constantFrom(...settings).chain(([timeZone, anchor]) =>
    fc
      .record({
        rule: fc.constantFrom<OverlapRule>('unknown', 'first-wins', 'deny-wins'),
        entries: fc.tuple(
          workWeek('week 1'),
          workWeek('week 2'),
          holiday('holiday 1', anchor, reach),
          holiday('holiday 2', anchor, reach),
          fc.constant<TimeEntry>({ name: 'special', kind: 'SpecialCase' }),
        ),
        ranges: fc.tuple(timeRange('range 1'), timeRange('range 2')),
        at: instantNear(anchor),
      })
      .map((site) => ({
        ...site,
        calendar: calendarOf(timeZone, site.rule, site.entries, site.ranges),
      })),
  );
