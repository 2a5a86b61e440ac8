import { Temporal } from 'temporal-polyfill';
import type { wire } from '../../pam/index.ts';
import { WEEKDAYS } from '../vocabulary.ts';
import { periodsOf, type Period } from './references.ts';
import { named, timeEntryNamed, type Site } from './site.ts';

/** Whether a schedule permits at a time. Of overlapping entries, the first in order wins. */
export function permits(site: Site, schedule: wire.Schedule, time: number, zone: string): boolean {
  const local = Temporal.Instant.fromEpochMilliseconds(time).toZonedDateTimeISO(zone);
  const midnight = local.startOfDay().epochMilliseconds;
  const clock = ((local.hour * 60 + local.minute) * 60 + local.second) * 1000 + local.millisecond;

  const covers = ({ timeEntryName, timeRangeGroupName }: Period): boolean => {
    const { workweek, holiday } = timeEntryNamed(site, timeEntryName) ?? {};
    const today = holiday
      ? (holiday.startDate?.sec ?? 0) <= time && midnight <= (holiday.endDate?.sec ?? 0)
      : workweek?.day?.includes(WEEKDAYS[local.dayOfWeek - 1] ?? '');
    if (!today) return false;
    if (timeRangeGroupName === undefined) return true;
    const intervals = named(site.timeRanges, timeRangeGroupName)?.timeInterval ?? [];
    return intervals.some(({ begin = 0, end = 0 }) => begin <= clock && clock <= end);
  };
  const entry = schedule.scheduleEntry
    ?.toSorted((a, b) => (a.order ?? 0) - (b.order ?? 0))
    .find((candidate) => periodsOf(candidate).some(covers));
  return entry?.scheduleAction === 'PERMIT';
}
