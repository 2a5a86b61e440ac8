import type { Appliance } from '../appliance.ts';
import type { SiteBadge, SitePerson } from '../state/site.ts';
import { PERSON_STATUSES, PERSON_TYPES, recordSpelling } from '../vocabulary.ts';
import type { LevelIds } from './access-levels.ts';
import { FIRST_NAMES, LAST_NAMES, ORGANIZATIONS } from './names.ts';
import { greyJpeg } from './picture.ts';
import { Random } from './random.ts';

const DAY = 86_400_000;
const TYPE_IDS = PERSON_TYPES.map(recordSpelling);
const PICTURES = Array.from({ length: 16 }, (_, shade) => greyJpeg(shade));
const OUT_OF_USE = ['VX.LOST', 'VX.INACTIVE', 'VX.STOLEN', 'GW.BLACKLIST'];
const FIRST_LONG_NUMBER = 9_100_000_000_000_000_001n;

/** The oddities go by position, not by chance, so that a small site has each of them too. */
const every = (period: number, offset: number, index: number): boolean => index % period === offset;

/** Adds organisations, persons and badges. The first person and the first badge have everything. */
export function seedPeople({ site, newId, now, settings }: Appliance, levels: LevelIds): void {
  const random = new Random(settings.seed, 'people');
  const today = Math.floor(now() / DAY) * DAY;

  for (const [name, departments] of Object.entries(ORGANIZATIONS)) {
    const orgId = newId();
    const deptIds = departments.map((department) => {
      const uniqueId = newId();
      site.departments.set(uniqueId, { uniqueId, name: department, orgId });
      return uniqueId;
    });
    site.organizations.set(orgId, { uniqueId: orgId, name, deptIds });
  }

  const departments = [...site.departments.values()];
  const personIds = Array.from({ length: settings.persons }, (_, index) => {
    const department = random.pick(departments);
    const person = {
      ...makePerson(newId(), index, random),
      organizationId: department?.orgId,
      departmentId: department?.uniqueId,
    };
    site.persons.set(person.unid, person);
    return person.unid;
  });

  for (let index = 0; index < Math.round(settings.persons * 1.5); index++) {
    const badge = makeBadge(newId(), index, today, random);
    badge.site = site.id;
    badge.accessLevels = pickLevels(levels, random);
    site.badges.set(badge.badgeId, badge);
    // Each person has the badge at their own position, and every other person has a second one.
    const holder = personIds[index] ?? personIds[(index - personIds.length) * 2];
    const spare = index < personIds.length && every(50, 9, index);
    if (holder && !spare) site.holders.set(badge.badgeId, holder);
  }
}

function makePerson(unid: string, index: number, random: Random): SitePerson {
  const person: SitePerson = {
    unid,
    personId: every(100, 3, index) ? String(index).padStart(8, '0') : String(10_001 + index),
    fname: every(100, 4, index) ? 'Renée' : random.pick(FIRST_NAMES),
    lname: every(100, 4, index) ? 'Núñez' : random.pick(LAST_NAMES),
    typeId: random.chance(0.7) ? 'EMPLOYEE_FULL_TIME' : random.pick(TYPE_IDS),
    statusId: every(20, 17, index) ? random.pick(PERSON_STATUSES.slice(1)) : 'ACTIVE',
  };
  if (every(5, 0, index)) person.picture = { picture: random.pick(PICTURES), type: 'JPEG' };
  if (every(3, 0, index)) {
    person.customextension = {
      value0: `Desk ${100 + random.below(300)}`,
      value1: `Parking bay ${1 + random.below(90)}`,
    };
  }
  return person;
}

function makeBadge(badgeId: string, index: number, today: number, random: Random): SiteBadge {
  const cardNumber = String(
    every(250, 7, index) ? FIRST_LONG_NUMBER + BigInt(index) : 200_001 + index,
  );
  const hasPin = every(4, 0, index);
  const daysLeft = 30 + random.below(900);
  const badge: SiteBadge = {
    badgeId,
    cardNumber,
    facilityCode: 42,
    type: every(30, 21, index) ? 'VX.TEMPORARY' : 'VX.STANDARD',
    validityType: every(25, 13, index) ? random.pick(OUT_OF_USE) : 'VX.ACTIVE',
    effectiveDate: today - (1000 + random.below(900)) * DAY,
    summaryData: cardNumber,
    extensions: [
      {
        xsiType: 'gwBadge',
        credTemplateName: hasPin ? '26BitWiegandKeypadCT' : '26BitWiegandCT',
        role: random.chance(0.85) ? 'EMPLOYEE' : 'CONTRACTOR',
        execCredential: false,
        pinExempt: false,
        adaEnabled: every(40, 6, index),
      },
      { xsiType: 'HsBadge', hsCardType: 'CARD_TYPE_NONE', agencyCode: 0, credentialNumber: '0' },
    ],
  };
  if (!every(3, 2, index)) badge.expDate = today + (every(60, 19, index) ? -1 : 1) * daysLeft * DAY;
  if (hasPin) badge.pin = String(random.below(1_000_000)).padStart(6, '0');
  return badge;
}

function pickLevels({ common, rare }: LevelIds, random: Random): string[] {
  const picks = [
    random.pick(common) ?? random.pick(rare),
    random.chance(0.3) ? random.pick(common) : undefined,
    random.chance(0.12) ? random.pick(rare) : undefined,
  ];
  return [...new Set(picks)].filter((id) => id !== undefined);
}
