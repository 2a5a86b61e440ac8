import fc from 'fast-check';
import { expect, it } from 'vitest';
import { accessVerdict, decideAccess, type Moment } from '../../src/access/index.ts';
import { anySchedule, anySite, often, steps, UNZONED, ZONED, type Setting } from './arbitraries.ts';
import { DAY, expectedAccess, STEP } from './oracle.ts';

const rarely = often(fc.constant(false), fc.constant(true));
const shift = fc.oneof(fc.constant(undefined), fc.constant(0), steps(-2, 2));

const anyPerson = often(
  fc.constant<{ status?: string } | undefined>({ status: 'ACTIVE' }),
  fc.constantFrom(undefined, {}, { status: 'ON_LEAVE' }, { status: 'SECONDED' }),
);

const anyBadge = fc.record({
  validity: often(fc.constant('VX.ACTIVE'), fc.constantFrom('VX.LOST', 'VX.INACTIVE', undefined)),
  effectiveIn: shift,
  expiresIn: often(fc.oneof(fc.constant(undefined), steps(0, 3)), shift),
  unknownLevel: rarely,
  routes: fc.array(
    fc.record({
      level: rarely.map((disabled) => ({ name: 'level', enabled: !disabled })),
      schedule: often(anySchedule, fc.constant(undefined)),
      uncertain: rarely,
    }),
    { maxLength: 2 },
  ),
});

const cases: [string, Setting[], (at: number) => Moment, number][] = [
  ['at an instant', ZONED, (at) => ({ at }), 1500],
  ['at an instant, with no zone', UNZONED, (at) => ({ at }), 200],
  ['at some time', ZONED, (from) => ({ from }), 150],
];

it.each(cases)(
  'access agrees with the oracle %s',
  { timeout: 60_000 },
  (_, settings, moment, numRuns) => {
    const seen = new Set<string>();
    const badges = fc.array(anyBadge, { maxLength: 3 });
    fc.assert(
      fc.property(anySite(settings, 3), anyPerson, badges, ({ calendar, at }, person, drawn) => {
        const date = (delta: number | undefined) =>
          delta === undefined ? undefined : Math.round(at / STEP) * STEP + delta;
        const held = drawn.map((badge) => ({
          ...badge,
          effectiveAt: date(badge.effectiveIn),
          expiresAt: date(badge.expiresIn),
        }));
        type Held = (typeof held)[number];
        const question = {
          person,
          badges: held,
          routes: (badge: Held) => badge.routes,
          hasUnknownLevel: (badge: Held) => badge.unknownLevel,
          calendar,
          when: moment(at),
        };
        const expected = expectedAccess(question, at + 25 * DAY);
        seen.add(expected);

        const { verdict, reasons } = decideAccess(question);
        expect(verdict).toBe(expected);
        expect(accessVerdict(question)).toBe(expected);
        expect(new Set(reasons.map((reason) => reason.verdict))).toEqual(new Set([expected]));
      }),
      { seed: 15, numRuns },
    );
    expect([...seen].sort()).toEqual(['DENY', 'PERMIT', 'UNKNOWN']);
  },
);
