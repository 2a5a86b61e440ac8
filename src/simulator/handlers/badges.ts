import type { wire } from '../../pam/index.ts';
import type { Appliance } from '../appliance.ts';
import { badParameter, existing, Fault } from '../fault.ts';
import { named, type SiteBadge } from '../state/site.ts';
import { BADGE_ROLES, BADGE_TEMPLATES, BADGE_TYPES, BADGE_VALIDITIES } from '../vocabulary.ts';
import { CREDENTIAL_TEMPLATES, recordSpelling } from '../vocabulary.ts';
import { lookedUp, type Handlers } from './handler.ts';
import { checkedPerson, summary } from './persons.ts';

const badProperty = (message: string): Fault => new Fault('INVALID_BADGE_PROPERTY', message);

const shown = ({ quirks }: Appliance, badge: wire.Badge): wire.Badge =>
  quirks.hidesPins && badge.pin !== undefined ? { ...badge, pin: undefined } : badge;

/** The record that is to replace `old`, or to be a new badge. It keeps nothing but the id. */
function checkedBadge(appliance: Appliance, badge: wire.Badge, old?: SiteBadge): SiteBadge {
  const { site, quirks, newId } = appliance;
  const { accessLevels = [], cardNumber, ...rest } = badge;
  const { validityType } = badge;
  if (cardNumber === undefined) throw badProperty('A badge needs a card number.');
  if (cardNumber !== old?.cardNumber && site.badges.keysWith(cardNumber).length > 0) {
    throw badProperty('The card number is taken.');
  }
  if (validityType && ![...BADGE_VALIDITIES, old?.validityType].includes(validityType)) {
    throw badProperty('There is no such validity type.');
  }
  const levelIds = accessLevels.flatMap((level) => {
    const byName = quirks.updateBadgeLevels === 'names';
    return (byName ? named(site.accessLevels, level) : site.accessLevels.get(level))?.unid ?? [];
  });
  return {
    ...rest,
    badgeId: old?.badgeId ?? newId(),
    cardNumber,
    ...(levelIds.length > 0 && { accessLevels: [...new Set(levelIds)] }),
  };
}

function checkDistinct(badges: SiteBadge[]): void {
  if (badges.length === 0) throw badParameter('The list holds no badge.');
  if (new Set(badges.map(({ cardNumber }) => cardNumber)).size < badges.length) {
    throw badProperty('The list holds a card number twice.');
  }
}

export const badgeHandlers = {
  enrollBadge({ person, templateName, badge: { badges = [] } }, appliance) {
    const { site, people } = appliance;
    const type = templateName
      ? existing(BADGE_TEMPLATES.get(templateName), 'badge template')
      : 'VX.STANDARD';
    const holder = checkedPerson(appliance, person, site.persons.valuesWith(person.personId)[0]);
    const checked = badges.map((badge) => ({
      type,
      validityType: 'VX.ACTIVE',
      site: site.id,
      summaryData: badge.cardNumber,
      ...checkedBadge(appliance, badge),
    }));
    checkDistinct(checked);
    people.storePerson(holder);
    for (const badge of checked) people.storeBadge(badge, holder.unid);
    return { personId: holder.personId };
  },
  updateBadge({ badge: { badges = [] }, personUnid, assign }, appliance) {
    const { site, people } = appliance;
    if (personUnid !== undefined) existing(site.persons.get(personUnid), 'person');
    const checked = badges.map((badge) =>
      checkedBadge(appliance, badge, existing(site.badges.get(badge.badgeId ?? ''), 'badge')),
    );
    checkDistinct(checked);
    for (const badge of checked) people.storeBadge(badge, assign ? personUnid : null);
    return {};
  },

  getBadgeByCardNum({ cardNumber }, appliance) {
    const badge = lookedUp(appliance, appliance.site.badges.valuesWith(cardNumber)[0]);
    return { badge: badge && shown(appliance, badge) };
  },
  getPersonInfoByBadge({ badge: { badgeId, cardNumber } }, appliance) {
    const { badges, holders, persons } = appliance.site;
    const match = badgeId === undefined ? badges.valuesWith(cardNumber)[0] : badges.get(badgeId);
    const badge = lookedUp(appliance, match);
    const holder = badge && persons.get(holders.get(badge.badgeId) ?? '');
    if (badge && !holder && appliance.quirks.unassignedBadgeFaults) {
      throw badParameter('The badge is not assigned.');
    }
    return { personInfo: holder && summary(holder) };
  },
  getAllBadgesByPerson({ personId }, appliance) {
    if (!lookedUp(appliance, appliance.site.persons.get(personId))) return {};
    const badges = appliance.people.badgesOf(personId);
    return { badgeList: { badges: badges.map((badge) => shown(appliance, badge)) } };
  },
  getAllUpdatedBadges({ begTime }, appliance) {
    const badges = appliance.people.updatedSince(appliance.site.badges, begTime);
    return { badgeList: { badges: badges.map((badge) => shown(appliance, badge)) } };
  },
  getAllBadgeRefs(request, { site }) {
    const { badgeTypeId, validityTypeId, onlyUnassigned } = request;
    const [first, last] = [BigInt(request.beginCardNumber), BigInt(request.endCardNumber)];
    const type = badgeTypeId && recordSpelling(badgeTypeId);
    if (type && !BADGE_TYPES.map(recordSpelling).includes(type)) {
      throw badParameter('There is no such badge type.');
    }
    if (validityTypeId && !BADGE_VALIDITIES.includes(validityTypeId)) {
      throw badParameter('There is no such validity type.');
    }
    const badges = [...site.badges.values()].filter((badge) => {
      if (type && recordSpelling(badge.type ?? '') !== type) return false;
      if (validityTypeId && badge.validityType !== validityTypeId) return false;
      if (onlyUnassigned && site.holders.has(badge.badgeId)) return false;
      const number = BigInt(badge.cardNumber);
      return first <= number && number <= last;
    });
    return { badgeRef: badges.map(({ badgeId, cardNumber }) => ({ unid: badgeId, cardNumber })) };
  },

  getAllBadgeTypeIds: () => ({ typeIds: BADGE_TYPES }),
  getBadgeValidityTypes: () => ({ types: BADGE_VALIDITIES }),
  getBadgeRoles: () => ({ roles: BADGE_ROLES }),
  getAllBadgeTemplateNames: () => ({ badgeTemplates: [...BADGE_TEMPLATES.keys()] }),
  getCredentialTemplateNames: () => ({ credTemplateNames: CREDENTIAL_TEMPLATES }),
} satisfies Partial<Handlers>;
