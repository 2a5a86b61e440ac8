// A slow, literal model. It lists every way in which the unknowns could turn out, decides each in
// two-valued logic, and reads clocks with Intl. It shares only types with the source.
import type {
  AccessQuestion,
  Badge,
  Calendar,
  Level,
  Period,
  Schedule,
  ScheduleInterval,
  Verdict,
} from '../../src/access/index.ts';

/** Generated times, offsets and clock changes are all multiples of this, so sampling is exact. */
export const STEP = 900_000;
export const DAY = 86_400_000;

/** A zone's name, or a fixed offset. */
type Place = string | number;

const EITHER = [false, true];
const WEEKDAYS = ['SUNDAY', 'MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY'];
const formats = new Map<string, Intl.DateTimeFormat>();
const readings = new Map<string, number>();

/** A Date whose UTC fields are what the place's clocks show. */
export function clockIn(place: Place, at: number): Date {
  if (typeof place === 'number') return new Date(at + place);
  const key = `${place} ${String(at)}`;
  let reading = readings.get(key);
  if (reading === undefined) {
    const format =
      formats.get(place) ??
      new Intl.DateTimeFormat('sv-SE', {
        timeZone: place,
        dateStyle: 'short',
        timeStyle: 'medium',
      });
    formats.set(place, format);
    reading = Date.parse(`${format.format(at).replace(' ', 'T')}Z`) + (at % 1000);
    readings.set(key, reading);
  }
  return new Date(reading);
}

const midnight = (clock: Date) => new Date(clock).setUTCHours(0, 0, 0, 0);

function product<T>(choices: readonly (readonly T[])[]): T[][] {
  return choices.reduce<T[][]>(
    (rows, options) => rows.flatMap((row) => options.map((option) => [...row, option])),
    [[]],
  );
}

function permutations<T>(items: readonly T[]): T[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((item, index) =>
    permutations(items.filter((_, other) => other !== index)).map((rest) => [item, ...rest]),
  );
}

/** The values that "some are true" and "all are true" can take, given the values of each part. */
const some = (parts: boolean[][]) =>
  EITHER.filter((value) =>
    value ? parts.some((p) => p.includes(true)) : parts.every((p) => p.includes(false)),
  );
const all = (parts: boolean[][]) =>
  EITHER.filter((value) =>
    value ? parts.every((p) => p.includes(true)) : parts.some((p) => p.includes(false)),
  );

function toVerdict(outcomes: boolean[]): Verdict {
  if (!outcomes.includes(true)) return 'DENY';
  return outcomes.includes(false) ? 'UNKNOWN' : 'PERMIT';
}

function onDay(period: Period, calendar: Calendar, place: Place, clock: Date): boolean[] {
  const entry = calendar.timeEntry(period.timeEntryName ?? '');
  if (entry?.kind === 'WorkWeek') return [entry.days.includes(WEEKDAYS[clock.getUTCDay()] ?? '')];
  if (entry?.kind !== 'Holiday') return EITHER;
  const first = midnight(clockIn(place, entry.startsAt));
  const last = midnight(clockIn(place, entry.endsAt));
  return [first <= midnight(clock) && midnight(clock) <= last];
}

function inPeriod(period: Period, calendar: Calendar, place: Place, clock: Date): boolean[] {
  const today = onDay(period, calendar, place, clock);
  if (period.timeRangeName === undefined) return today;
  const range = calendar.timeRange(period.timeRangeName);
  if (!range) return all([today, EITHER]);
  const time = clock.getTime() - midnight(clock);
  return some(
    range.intervals.map(({ begin, end }) => {
      if (begin <= end) return begin <= time && time <= end ? today : [false];
      if (time >= begin) return today;
      if (time > end) return [false];
      return [...today, ...onDay(period, calendar, place, new Date(clock.getTime() - DAY))];
    }),
  );
}

function everyOutcome(schedule: Schedule, calendar: Calendar, matches: boolean[][]): boolean[] {
  const worlds = product(
    schedule.entries.map(({ action, order }, index) => {
      const actions = action === 'PERMIT' ? [true] : action === 'DENY' ? [false] : EITHER;
      return (matches[index] ?? []).flatMap((covers) =>
        actions.map((permits) => ({ covers, permits, order })),
      );
    }),
  );
  const outcomes = new Set<boolean>();
  for (const world of worlds) {
    const covering = world.filter(({ covers }) => covers);
    if (calendar.overlapRule !== 'first-wins') {
      outcomes.add(covering.length > 0 && covering.every(({ permits }) => permits));
    }
    if (calendar.overlapRule === 'deny-wins') continue;
    for (const sequence of permutations(covering)) {
      const orders = sequence.flatMap(({ order }) => order ?? []);
      if (orders.join() === [...orders].sort().join()) outcomes.add(sequence[0]?.permits ?? false);
    }
  }
  return [...outcomes];
}

function reader(schedule: Schedule, calendar: Calendar) {
  const seen = new Map<string, boolean[]>();
  return (place: Place, at: number): boolean[] => {
    const clock = clockIn(place, at);
    const matches = schedule.entries.map(({ periods }) =>
      periods.length === 0 ? EITHER : some(periods.map((p) => inPeriod(p, calendar, place, clock))),
    );
    const key = matches.join(';');
    const outcomes = seen.get(key) ?? everyOutcome(schedule, calendar, matches);
    seen.set(key, outcomes);
    return outcomes;
  };
}

function places({ timeZone }: Calendar): Place[] {
  return timeZone ? [timeZone] : samples(-DAY / 2, (14 * DAY) / 24 + 1);
}

function samples(from: number, until: number): number[] {
  const instants = [];
  for (let at = from; at < until; at = (Math.floor(at / STEP) + 1) * STEP) instants.push(at);
  return instants;
}

function outcomesWithin(schedule: Schedule, calendar: Calendar, instants: number[]): boolean[] {
  const read = reader(schedule, calendar);
  return places(calendar).flatMap((place) => some(instants.map((at) => read(place, at))));
}

export function expectedWithin(
  schedule: Schedule,
  calendar: Calendar,
  from: number,
  until: number,
) {
  return toVerdict(outcomesWithin(schedule, calendar, samples(from, until)));
}

export function expectedIntervals(
  schedule: Schedule,
  calendar: Calendar,
  from: number,
  until: number,
): ScheduleInterval[] {
  const read = reader(schedule, calendar);
  const intervals: ScheduleInterval[] = [];
  samples(from, until).forEach((start, index, instants) => {
    const verdict = toVerdict(places(calendar).flatMap((place) => read(place, start)));
    const end = instants[index + 1] ?? until;
    const last = intervals.at(-1);
    if (last?.end === start && last.verdict === verdict) last.end = end;
    else if (verdict !== 'DENY') intervals.push({ start, end, verdict });
  });
  return intervals;
}

/** `horizon` stands in for the end of time. */
export function expectedAccess(
  question: AccessQuestion<Badge, Level, Schedule>,
  horizon: number,
): Verdict {
  const { person, calendar, when } = question;
  const barred = ['INACTIVE', 'ON_LEAVE', 'RETIRED', 'TERMINATED'].includes(person?.status ?? '');
  const holder = barred ? [false] : person?.status === 'ACTIVE' ? [true] : EITHER;
  const badges = question.badges.map((badge) => {
    const instants = ('at' in when ? [when.at] : samples(when.from, horizon)).filter(
      (at) => at >= (badge.effectiveAt ?? 0) && at < (badge.expiresAt ?? Infinity),
    );
    const routes = question
      .routes(badge)
      .map(({ level, schedule, uncertain }) =>
        all([
          [level.enabled],
          uncertain ? EITHER : [true],
          schedule ? outcomesWithin(schedule, calendar, instants) : EITHER,
        ]),
      );
    return all([
      badge.validity === undefined ? EITHER : [badge.validity === 'VX.ACTIVE'],
      [instants.length > 0],
      some([...routes, question.hasUnknownLevel(badge) ? EITHER : [false]]),
    ]);
  });
  return toVerdict(all([holder, some(badges)]));
}
