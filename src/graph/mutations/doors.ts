import { writes } from '../../directory/index.ts';
import type { MutationResolvers } from '../generated.ts';
import { once } from './once.ts';

export const doorMutations: MutationResolvers = {
  grantDoorAccess: async (_, args, context) => ({
    doorId: await once(context, 'grantDoorAccess', args, async () => {
      await writes.grantDoorAccess(context.services.directory, args.doorId);
      return args.doorId;
    }),
  }),
  async setDoorMode(_, { doorId, mode }, { services }) {
    await writes.overrideDoorMode(services.directory, doorId, mode);
    return { doorId };
  },
  async resetDoorMode(_, { doorId }, { services }) {
    await writes.overrideDoorMode(services.directory, doorId, null);
    return { doorId };
  },
  setDoorModes: async (_, { doors, mode }, { services }) => ({
    outcomes: await writes.overrideDoorModes(services.directory, doors, mode),
  }),
  resetDoorModes: async (_, { doors }, { services }) => ({
    outcomes: await writes.overrideDoorModes(services.directory, doors, null),
  }),
  async configureDoorMode(_, { doorId, defaultMode, scheduled }, { services }) {
    await writes.configureDoorMode(services.directory, doorId, defaultMode, scheduled);
    return { doorId };
  },
  async applyScheduleToDoor(_, { doorId, scheduleId }, { services }) {
    await writes.applyScheduleToDoor(services.directory, doorId, scheduleId);
    return { doorId };
  },
};
