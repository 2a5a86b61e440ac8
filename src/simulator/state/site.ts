import type { wire } from '../../pam/index.ts';
import { EVENT_KINDS } from '../event-types.ts';
import { IndexedMap } from './indexed-map.ts';

/** A wire record in which these fields are sure to be set. */
export type Having<T, K extends keyof T> = T & Required<Pick<T, K>>;

export type SitePerson = Having<wire.Person, 'unid'>;
export type SiteBadge = Having<wire.Badge, 'badgeId' | 'cardNumber'>;
export type SiteDevice = Having<wire.Device, 'unid' | 'name'>;
export type SiteEvent = Having<wire.Event, 'unid' | 'evtTime'>;
export type SiteLocation = Having<wire.Location, 'unid' | 'name'>;
export type SiteDoorGroup = Required<wire.DoorGroup> & { doorIds: string[] };
/** An annotation, with the time and the notes that PAM keeps to itself. */
export type AlarmUpdate = wire.AlarmAnnotation & { time: number; notes?: string };

/**
 * The appliance's live data, by unid. A direct change shows in the next reply, but marks nothing
 * as updated. After changing a `personId` or a `cardNumber` in place, `set` the record again.
 */
export interface Site {
  /** The `siteId` of its devices and events. */
  readonly id: string;
  readonly persons: Map<string, SitePerson>;
  /** By `badgeId`. A badge's `accessLevels` are unids. */
  readonly badges: Map<string, SiteBadge>;
  /** The unid of each assigned badge's holder, by `badgeId`. */
  readonly holders: Map<string, string>;
  readonly doors: Map<string, SiteDevice>;
  /** Every device. Its doors are the same objects as those in `doors`. */
  readonly devices: Map<string, SiteDevice>;
  readonly doorGroups: Map<string, SiteDoorGroup>;
  readonly accessLevels: Map<string, Having<wire.AccessLevelInfo, 'unid' | 'name'>>;
  readonly schedules: Map<string, wire.Schedule>;
  readonly timeEntries: Map<string, wire.TimeEntry>;
  readonly timeRanges: Map<string, wire.TimeRangeGroup>;
  readonly collections: Map<string, wire.TimeEntryCollection>;
  /** Flat: a location's `name` is its path, and replies work out `children` from that. */
  readonly locations: Map<string, SiteLocation>;
  readonly organizations: Map<string, wire.Organization>;
  readonly departments: Map<string, wire.Department>;
  /** What `getEventTypes` lists. `recordExtEvent` takes those whose unid starts with `AE.`. */
  readonly eventTypes: Map<string, wire.EventType>;
  /** Every event, alarm and duplicate, sorted by time. Splice it to prune the history. */
  readonly events: SiteEvent[];
  /** The alarms among `events`, without their duplicates. */
  readonly alarms: Map<string, SiteEvent>;
  /** Every acknowledgement and clearing, oldest first. */
  readonly alarmUpdates: AlarmUpdate[];
}

export interface IndexedSite extends Site {
  /** Indexed by `personId`. */
  readonly persons: IndexedMap<SitePerson>;
  /** Indexed by card number. */
  readonly badges: IndexedMap<SiteBadge>;
  /** Indexed by holder. */
  readonly holders: IndexedMap<string>;
  /** Indexed by the address of the parent. */
  readonly devices: IndexedMap<SiteDevice>;
}

/** Addresses run `/site/gateway/module/port/name`. A door hangs below no module. */
function parentAddress({ address, type }: SiteDevice): string | undefined {
  if (!address || type === 'GW.DOOR') return undefined;
  const parts = address.split('/');
  return parts.slice(0, Math.min(parts.length - 1, 4)).join('/');
}

export const emptySite = (id: string): IndexedSite => ({
  id,
  persons: new IndexedMap((person) => person.personId),
  badges: new IndexedMap((badge) => badge.cardNumber),
  holders: new IndexedMap((holder) => holder),
  doors: new Map(),
  devices: new IndexedMap(parentAddress),
  doorGroups: new Map(),
  accessLevels: new Map(),
  schedules: new Map(),
  timeEntries: new Map(),
  timeRanges: new Map(),
  collections: new Map(),
  locations: new Map(),
  organizations: new Map(),
  departments: new Map(),
  eventTypes: new Map(
    [...EVENT_KINDS].map(([unid, { name, category, isAlarm }]) => [
      unid,
      { unid, name, category, description: isAlarm ? 'Alarm' : 'Event' },
    ]),
  ),
  events: [],
  alarms: new Map(),
  alarmUpdates: [],
});

/** Names link records, and a link may carry white space that its target lacks. */
export const sameName = (a: string | undefined, b: string | undefined): boolean =>
  a !== undefined && a.trim() === b?.trim();

export const timeEntryName = (entry: wire.TimeEntry): string | undefined =>
  (entry.workweek ?? entry.holiday)?.name;

export const named = <T extends { name?: string }>(
  records: Map<string, T>,
  name: string | undefined,
): T | undefined => [...records.values()].find((record) => sameName(record.name, name));

export const timeEntryNamed = (site: Site, name: string | undefined): wire.TimeEntry | undefined =>
  [...site.timeEntries.values()].find((entry) => sameName(timeEntryName(entry), name));

/** Whether a path is the other one, or lies below it. */
export const isWithin = (path: string | undefined, outer: string): boolean =>
  path !== undefined && `${path}/`.startsWith(`${outer}/`);
