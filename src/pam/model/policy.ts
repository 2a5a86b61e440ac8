import {
  ACWS,
  attribute,
  boolean,
  complex,
  element,
  int,
  millis,
  repeated,
  string,
} from './schema.ts';
import type { ValueOf } from './schema.ts';

/** Assumption DOOR_GROUP_ENTRY: a group's id is in `doorGroupId` or in `doorId`. */
const AccessLevelEntry = complex('AccessLevelEntry', {
  scheduleName: attribute(string),
  accesslevelentrytype: attribute(string),
  doorId: attribute(string),
  doorGroupId: attribute(string),
});

export const AccessLevelInfo = complex('AccessLevelInfo', {
  accessLevelEntry: repeated(AccessLevelEntry, ACWS),
  description: element(string),
  name: attribute(string),
  enable: attribute(boolean),
  deActivationDuration: attribute(int),
  unid: attribute(string),
});
export type AccessLevelInfo = ValueOf<typeof AccessLevelInfo>;

export const AccessLevel = complex('AccessLevel', {
  accessLevelInfo: element(AccessLevelInfo, ACWS),
});

const located = {
  unid: attribute(string),
  locationName: attribute(string),
  locationUnId: attribute(string),
};

const dayRule = {
  name: attribute(string),
  description: attribute(string),
  numberOfDays: attribute(int),
};

/** Despite its name, `sec` holds milliseconds. */
const Instant = complex('Instant', { sec: attribute(millis) });

export const TimeEntry = complex('TimeEntry', {
  workweek: element(complex('WorkWeek', { day: repeated(string), ...dayRule })),
  holiday: element(
    complex('Holiday', { startDate: element(Instant), endDate: element(Instant), ...dayRule }),
  ),
  ...located,
});
export type TimeEntry = ValueOf<typeof TimeEntry>;

const TimeInterval = complex('TimeInterval', { begin: attribute(millis), end: attribute(millis) });

export const TimeRangeGroup = complex('TimeRangeGroup', {
  timeInterval: repeated(TimeInterval, ACWS),
  name: attribute(string),
  description: attribute(string),
  ...located,
});
export type TimeRangeGroup = ValueOf<typeof TimeRangeGroup>;

const period = { timeEntryName: element(string), timeRangeGroupName: element(string) };

export const TimeEntryCollection = complex('TimeEntryCollection', {
  timeEntryAndRange: repeated(
    complex('TimeEntryAndRange', { ...period, order: attribute(int) }),
    ACWS,
  ),
  name: attribute(string),
  ...located,
});
export type TimeEntryCollection = ValueOf<typeof TimeEntryCollection>;

export const ScheduleEntry = complex('ScheduleEntry', {
  scheduleElement: element(complex('ScheduleElement', period), ACWS),
  timeEntryCollection: element(TimeEntryCollection),
  scheduleAction: attribute(string),
  order: attribute(int),
});
export type ScheduleEntry = ValueOf<typeof ScheduleEntry>;

export const Schedule = complex('Schedule', {
  scheduleEntry: repeated(ScheduleEntry),
  name: attribute(string),
  descr: attribute(string),
  scheduleType: attribute(string),
  ...located,
});
export type Schedule = ValueOf<typeof Schedule>;
