import { describe, expect, it } from 'vitest';
import {
  accessVerdict,
  decideAccess,
  type AccessQuestion,
  type Badge,
  type Level,
  type Route,
  type Schedule,
} from '../../src/access/index.ts';
import { entry, HOUR, schedule, site, t } from './fixtures.ts';

type Question = AccessQuestion<Badge, Level, Schedule>;

const at = t('2025-06-11T12:00-04:00');
const badge = { validity: 'VX.ACTIVE' };
const level = { name: 'Staff', enabled: true };
const route = { level, schedule: schedule(entry('PERMIT', 'Weekdays', 'Office')) };
const GRANTED = ['PERSON_ACTIVE', 'BADGE_ACTIVE', 'SCHEDULE_PERMITS'];

function decide(overrides: Partial<Question>) {
  const question: Question = {
    person: { status: 'ACTIVE' },
    badges: [badge],
    routes: () => [route],
    hasUnknownLevel: () => false,
    calendar: site(),
    when: { at },
    ...overrides,
  };
  const decision = decideAccess(question);
  expect(accessVerdict(question)).toBe(decision.verdict);
  return decision;
}

const codes = (overrides: Partial<Question>) => decide(overrides).reasons.map(({ code }) => code);
const holding = (changes: Badge) => ({ badges: [{ ...badge, ...changes }] });
const via = (changes: Partial<Route>) => ({ routes: () => [{ ...route, ...changes }] });

it('links a grant to the badge, level and schedule behind it, and to no other', () => {
  const { verdict, reasons } = decide({ badges: [{ validity: 'VX.LOST' }, badge] });
  expect(verdict).toBe('PERMIT');
  expect(reasons.map(({ code }) => code)).toEqual(GRANTED);
  expect(reasons[2]?.badge).toBe(badge);
  expect(reasons[2]?.level).toBe(level);
  expect(reasons[2]?.schedule).toBe(route.schedule);
});

it.each<[string, Partial<Question>]>([
  ['PERSON_NOT_ACTIVE', { person: { status: 'TERMINATED' } }],
  ['PERSON_NOT_ACTIVE', { person: { status: 'On Leave' } }],
  ['PERSON_STATUS_UNKNOWN', { person: { status: 'SECONDED' } }],
  ['PERSON_STATUS_UNKNOWN', { person: {} }],
  ['NO_HOLDER', { person: undefined }],
  ['NO_BADGE', { badges: [] }],
  ['BADGE_NOT_ACTIVE', holding({ validity: 'VX.INACTIVE' })],
  ['BADGE_NOT_ACTIVE', { ...holding({ validity: 'VX.LOST' }), person: undefined }],
  ['BADGE_VALIDITY_UNKNOWN', holding({ validity: undefined })],
  ['BADGE_NOT_YET_EFFECTIVE', holding({ effectiveAt: at + 1 })],
  ['BADGE_EXPIRED', holding({ expiresAt: at })],
  ['NO_LEVEL_FOR_DOOR', { routes: () => [] }],
  ['LEVEL_MISSING', { routes: () => [], hasUnknownLevel: () => true }],
  ['LEVEL_DISABLED', via({ level: { ...level, enabled: false }, schedule: undefined })],
  ['LEVEL_TARGET_UNREADABLE', via({ uncertain: true })],
  ['OUTSIDE_SCHEDULE', via({ uncertain: true, schedule: schedule() })],
  ['SCHEDULE_MISSING', via({ schedule: undefined, scheduleName: 'Gone' })],
])('gives %s as the only reason (case %#)', (code, overrides) => {
  expect(codes(overrides)).toEqual([code]);
});

it.each<[string, Partial<Question>]>([
  ['other spellings', { person: { status: 'Active' }, ...holding({ validity: ' active' }) }],
  ["a badge's only valid instant", holding({ effectiveAt: at, expiresAt: at + 1 })],
  ['an unlisted level beside one that grants', { hasUnknownLevel: () => true }],
  [
    'a level that denies',
    { routes: () => [{ level, schedule: schedule(entry('DENY', 'Daily')) }, route] },
  ],
])('grants despite %s', (_, overrides) => {
  expect(codes(overrides)).toEqual(GRANTED);
});

it('lists the refusal of the person and of each badge', () => {
  const badges = [{ validity: 'VX.LOST' }, { ...badge, expiresAt: at - HOUR }];
  expect(decide({ person: { status: 'RETIRED' }, badges }).reasons.map((r) => r.message)).toEqual([
    "The person's status is RETIRED, and only an active person has access.",
    "The badge's validity is VX.LOST, and only an active badge opens doors.",
    "The badge's validity ends at 2025-06-11 11:00:00 UTC-04:00.",
  ]);
});

describe('at some time', () => {
  const when = { from: at };
  const saturday = t('2025-06-14T00:00-04:00');

  it('counts a badge that takes effect later', () => {
    expect(codes({ when, ...holding({ effectiveAt: saturday }) })).toEqual(GRANTED);
  });

  it("refuses when the badge's dates miss the schedule", () => {
    const weekend = holding({ effectiveAt: saturday, expiresAt: saturday + 48 * HOUR });
    expect(codes({ when, ...weekend })).toEqual(['OUTSIDE_SCHEDULE']);
  });

  it('refuses a badge that expires before it takes effect', () => {
    const never = holding({ effectiveAt: saturday, expiresAt: saturday - HOUR });
    expect(codes({ when, ...never, hasUnknownLevel: () => true })).toEqual(['BADGE_EXPIRED']);
  });
});
