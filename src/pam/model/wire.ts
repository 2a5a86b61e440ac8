/** PAM's records as they are on the wire. Every field is optional, since PAM omits most at will. */
export type { Device, DeviceType, DoorGroup, Location } from './devices.ts';
export type { AlarmAnnotation, Event, EventType } from './events.ts';
export type { Badge, BadgeExtension, Department, Organization, Person } from './people.ts';
export type {
  AccessLevelInfo,
  Schedule,
  ScheduleEntry,
  TimeEntry,
  TimeEntryCollection,
  TimeRangeGroup,
} from './policy.ts';
