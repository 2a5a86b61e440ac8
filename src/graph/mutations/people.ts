import { writes } from '../../directory/index.ts';
import type { MutationResolvers } from '../generated.ts';
import { once } from './once.ts';

export const peopleMutations: MutationResolvers = {
  async enrollPerson(_, args, context) {
    const { directory } = context.services;
    const id = await once(
      context,
      'enrollPerson',
      args,
      async () => (await writes.enrollPerson(directory, args.input)).id,
    );
    return { person: await context.view.person(id) };
  },
  updatePerson: (_, { id, patch }, { services }) =>
    writes.updatePerson(services.directory, id, patch),
  offboardPerson: (_, { id, status }, { services }) =>
    writes.offboardPerson(services.directory, id, status),

  async enrollBadge(_, args, context) {
    const { directory } = context.services;
    const id = await once(
      context,
      'enrollBadge',
      args,
      async () => (await writes.enrollBadge(directory, args.person, args.input)).id,
    );
    return { badge: directory.people.badgeTable.byId.get(id) ?? (await context.view.badge(id)) };
  },
  updateBadge: async (_, { id, patch }, { services }) => ({
    badge: await writes.updateBadge(services.directory, id, patch),
  }),
  assignBadge: async (_, { badgeId, person, pin }, { services }) => ({
    badge: await writes.setHolder(services.directory, badgeId, person, pin),
  }),
  unassignBadge: async (_, { badgeId, pin }, { services }) => ({
    badge: await writes.setHolder(services.directory, badgeId, null, pin),
  }),
  setBadgeAccessLevels: changingLevels('set'),
  grantBadgeAccessLevels: changingLevels('grant'),
  revokeBadgeAccessLevels: changingLevels('revoke'),
};

function changingLevels(
  action: 'set' | 'grant' | 'revoke',
): MutationResolvers['setBadgeAccessLevels'] {
  return async (_, { badgeId, accessLevelIds }, { services }) => ({
    badge: await writes.changeLevels(services.directory, badgeId, action, accessLevelIds),
  });
}
