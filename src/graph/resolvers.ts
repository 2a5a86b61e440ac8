import type { Resolvers } from './generated.ts';
import { alarmMutations } from './mutations/alarms.ts';
import { deviceMutations } from './mutations/devices.ts';
import { doorMutations } from './mutations/doors.ts';
import { peopleMutations } from './mutations/people.ts';
import { scheduleMutations } from './mutations/schedules.ts';
import { connection, countedConnection } from './paging.ts';
import { historyQueries } from './queries/history.ts';
import { peopleQueries } from './queries/people.ts';
import { siteQueries } from './queries/site.ts';
import { subscriptions } from './subscriptions.ts';
import { accessLevel } from './types/access-level.ts';
import { badge } from './types/badge.ts';
import { device } from './types/device.ts';
import { door } from './types/door.ts';
import { event } from './types/event.ts';
import { location } from './types/location.ts';
import { person } from './types/person.ts';
import { schedule } from './types/schedule.ts';
import { timeElements } from './types/time-elements.ts';
import { vocabularies } from './types/vocabularies.ts';

/** A field that is not here is the record's property of the same name. */
export const resolvers: Resolvers = {
  Query: { ...peopleQueries, ...siteQueries, ...historyQueries },
  Mutation: {
    ...doorMutations,
    ...alarmMutations,
    ...peopleMutations,
    ...scheduleMutations,
    ...deviceMutations,
  },
  Subscription: subscriptions,
  ...person,
  ...badge,
  ...accessLevel,
  ...door,
  ...device,
  ...location,
  ...schedule,
  ...timeElements,
  ...event,
  ...vocabularies,
  PersonConnection: countedConnection,
  BadgeConnection: countedConnection,
  DoorConnection: countedConnection,
  DeviceConnection: countedConnection,
  CameraConnection: countedConnection,
  EventConnection: connection,
  AlarmConnection: connection,
};
