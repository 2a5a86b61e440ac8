import { andThen } from '../../support/async.ts';
import { sequenceOf } from '../../support/sequence.ts';
import { doorsAt } from '../event-filters.ts';
import type { Resolvers } from '../generated.ts';
import { allOf } from '../lookups.ts';
import { pageOf } from '../paging.ts';

export const location: Resolvers = {
  Location: {
    doors: (location, args, context) =>
      andThen(
        (args.includeSublocations as boolean | null) === false
          ? allOf(context, 'doors', (door) => door.locationPath === location.path)
          : doorsAt(context, location),
        (doors) => pageOf('door', sequenceOf(doors), args),
      ),
    schedules: ({ id }, _, context) => allOf(context, 'schedules', (own) => own.locationId === id),
  },
};
