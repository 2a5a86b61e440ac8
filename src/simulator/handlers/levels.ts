import { badParameter, existing } from '../fault.ts';
import { named } from '../state/site.ts';
import { lookedUp, type Handlers } from './handler.ts';

export const levelHandlers = {
  getAllAccessLevels: (_, { site }) => ({
    accessLevels: [...site.accessLevels.values()].map((accessLevelInfo) => ({ accessLevelInfo })),
  }),
  getAllAccessLevelNames: (_, { site }) => ({
    accessLevelNames: [...site.accessLevels.values()].map(({ name }) => name),
  }),
  getAccessLevelByName({ alname }, appliance) {
    const accessLevelInfo = lookedUp(appliance, named(appliance.site.accessLevels, alname));
    return { accessLevel: accessLevelInfo && { accessLevelInfo } };
  },
  getAccessLevelByUnid({ unid }, appliance) {
    const accessLevelInfo = lookedUp(appliance, appliance.site.accessLevels.get(unid));
    return { accessLevel: accessLevelInfo && { accessLevelInfo } };
  },
  getAccessLevelByPerson({ personUnid }, appliance) {
    const { site, people } = appliance;
    if (!lookedUp(appliance, site.persons.get(personUnid))) return {};
    const ids = new Set(people.badgesOf(personUnid).flatMap((badge) => badge.accessLevels ?? []));
    return { accessLevels: [...ids].flatMap((id) => site.accessLevels.get(id)?.name ?? []) };
  },
  assignAccessLevel({ personUnid, badgeId, accessLevel = [] }, { site, people }) {
    const { accessLevels, ...badge } = existing(site.badges.get(badgeId), 'badge');
    if (site.holders.get(badgeId) !== personUnid) {
      throw badParameter('The person does not hold the badge.');
    }
    const ids = [...new Set(accessLevel)];
    for (const id of ids) existing(site.accessLevels.get(id), 'access level');
    people.storeBadge(ids.length > 0 ? { ...badge, accessLevels: ids } : badge);
    return {};
  },
} satisfies Partial<Handlers>;
