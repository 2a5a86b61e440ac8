import type {
  Calendar,
  OverlapRule,
  Schedule,
  ScheduleEntry,
  TimeEntry,
  TimeRange,
} from '../../src/access/index.ts';

export const HOUR = 3_600_000;
export const WEEK = ['MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY', 'SUNDAY'];

export const t = (iso: string): number => Date.parse(iso);

export function hours(name: string, from: number, until: number): TimeRange {
  return { name, intervals: [{ begin: from * HOUR, end: until * HOUR - 1 }] };
}

export function holiday(name: string, first: string, last = first): TimeEntry {
  return { name, kind: 'Holiday', startsAt: t(first), endsAt: t(last) };
}

export function calendarOf(
  timeZone: string | undefined,
  overlapRule: OverlapRule,
  entries: readonly TimeEntry[],
  ranges: readonly TimeRange[],
): Calendar {
  return {
    timeZone,
    overlapRule,
    timeEntry: (name) => entries.find((entry) => entry.name === name),
    timeRange: (name) => ranges.find((range) => range.name === name),
  };
}

const ENTRIES: TimeEntry[] = [
  { name: 'Daily', kind: 'WorkWeek', days: WEEK },
  { name: 'Weekdays', kind: 'WorkWeek', days: WEEK.slice(0, 5) },
  { name: 'Weekend', kind: 'WorkWeek', days: ['Saturday', ' sunday'] },
  { name: 'Sundays', kind: 'WorkWeek', days: ['SUNDAY'] },
  { name: 'Garbled', kind: 'WorkWeek', days: ['MONDAY', 'DAY_8'] },
  { name: 'Paydays', kind: 'SpecialCase' },
  holiday('Retreat', '2025-06-11T00:00-04:00', '2025-06-12T00:00-04:00'),
  holiday('Noon', '2025-06-11T12:00-04:00'),
  holiday('Backwards', '2025-06-12T00:00-04:00', '2025-06-11T00:00-04:00'),
  holiday('Centenary', '2125-06-11T00:00-04:00'),
  holiday('Closure', '2020-01-01T00:00-05:00', '2060-01-01T00:00-05:00'),
];

const RANGES: TimeRange[] = [
  hours('Office', 9, 17),
  hours('Night', 22, 6),
  hours('0-1', 0, 1),
  hours('1-1:30', 1, 1.5),
  hours('1-3', 1, 3),
  hours('2-3', 2, 3),
  hours('23-24', 23, 24),
  { name: 'Garbled', intervals: [{ begin: NaN, end: 0 }] },
];

/** A site in New York, unless the test says otherwise. */
export function site(overrides: Partial<Calendar> = {}): Calendar {
  return { ...calendarOf('America/New_York', 'unknown', ENTRIES, RANGES), ...overrides };
}

export function entry(action: string, days: string, range?: string): ScheduleEntry {
  return { action, periods: [{ timeEntryName: days, timeRangeName: range }] };
}

/** Numbers the entries in the order given. */
export function schedule(...entries: ScheduleEntry[]): Schedule {
  return { name: 'Lab', entries: entries.map((item, order) => ({ order, ...item })) };
}
