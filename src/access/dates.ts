import { Temporal } from 'temporal-polyfill';

export const DAY = 86_400_000;

/** Whether date arithmetic is safe on this value. PAM's 64-bit times can lie far beyond that. */
export function isInstant(at: number): boolean {
  return Math.abs(at) <= 8e15;
}

export function zoned(at: number, timeZone: string): Temporal.ZonedDateTime {
  return Temporal.Instant.fromEpochMilliseconds(Math.floor(at)).toZonedDateTimeISO(timeZone);
}

/** The date, as YYYY-MM-DD, that the zone's calendars show at an instant. */
export function localDate(at: number, timeZone: string): string {
  return zoned(at, timeZone).toPlainDate().toString();
}

/** The first instant of a date: midnight, or 01:00 where the clocks skip midnight. */
export function startOfDate(date: string, timeZone: string): number {
  return Temporal.PlainDate.from(date).toZonedDateTime(timeZone).epochMilliseconds;
}

/** An instant for a message: in the site's zone, with the offset that tells repeated hours apart. */
export function describeInstant(at: number, timeZone: string | undefined): string {
  if (!isInstant(at)) return 'a date out of range';
  const local = zoned(at, timeZone ?? 'UTC');
  const clock = local.toPlainTime().toString({ smallestUnit: 'second' });
  return `${local.toPlainDate().toString()} ${clock} UTC${local.offset.replace('+00:00', '')}`;
}
