import fc from 'fast-check';
import { expect, it } from 'vitest';
import { localDate, startOfDate } from '../../src/access/index.ts';
import { anySite, ZONED } from './arbitraries.ts';
import { t } from './fixtures.ts';
import { clockIn } from './oracle.ts';

it.each([
  ['2025-06-11', 'Asia/Kathmandu', '2025-06-11T00:00+05:45'],
  ['2017-10-15', 'America/Sao_Paulo', '2017-10-15T01:00-02:00'],
  ['2024-11-03', 'America/Havana', '2024-11-03T00:00-04:00'],
])('%s starts in %s at %s', (date, timeZone, start) => {
  expect(startOfDate(date, timeZone)).toBe(t(start));
});

it('refuses a date or a zone that does not exist', () => {
  expect(() => startOfDate('2025-02-30', 'UTC')).toThrow(RangeError);
  expect(() => localDate(0, 'Mars/Olympus')).toThrow(RangeError);
});

it('agrees with Intl on the date of an instant and on where that date starts', () => {
  fc.assert(
    fc.property(anySite(ZONED, 3), ({ calendar: { timeZone = 'UTC' }, at }) => {
      const dateAt = (instant: number) => clockIn(timeZone, instant).toISOString().slice(0, 10);
      const date = localDate(at, timeZone);
      const start = startOfDate(date, timeZone);
      expect([date, dateAt(start)]).toEqual([dateAt(at), dateAt(at)]);
      expect(dateAt(start - 1) < date).toBe(true);
    }),
    { seed: 15, numRuns: 200 },
  );
});
