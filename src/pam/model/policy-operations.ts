import { Device, Location } from './devices.ts';
import { bulkRead, read, write } from './operation.ts';
import { Badge, BadgeList, BadgeRef, Person } from './people.ts';
import { AccessLevel, Schedule, ScheduleEntry, TimeEntry } from './policy.ts';
import { TimeEntryCollection, TimeRangeGroup } from './policy.ts';
import { boolean, element, int64, millis, repeated, required, string } from './schema.ts';

const id = required(string);
const name = required(string);
const ctx = { context: 'ctx' };
const scope = { locationUnId: element(string) };
const success = { success: element(boolean) };
const schedules = { schedules: repeated(Schedule) };
const badgeList = { badgeList: element(BadgeList) };
const accessLevel = { accessLevel: element(AccessLevel) };
const timeEntry = { timeEntry: element(TimeEntry) };
const timeEntryCollection = { timeEntryCollection: element(TimeEntryCollection) };

/** Access levels, badges, schedules, locations and configuration. */
export const policyOperations = {
  getAllAccessLevels: bulkRead({}, { accessLevels: repeated(AccessLevel) }, ctx),
  getAllAccessLevelNames: read({}, { accessLevelNames: repeated(string) }, ctx),
  getAccessLevelByName: read({ alname: name }, accessLevel, ctx),
  getAccessLevelByUnid: read({ unid: id }, accessLevel),
  getAccessLevelByPerson: read({ personUnid: id }, { accessLevels: repeated(string) }),
  assignAccessLevel: write({ personUnid: id, badgeId: id, accessLevel: repeated(string) }, {}),

  enrollBadge: write(
    { person: required(Person), templateName: element(string), badge: required(BadgeList) },
    { personId: element(string) },
  ),
  updateBadge: write(
    { badge: required(BadgeList), personUnid: element(string), assign: required(boolean) },
    {},
  ),
  getBadgeByCardNum: read({ cardNumber: required(int64) }, { badge: element(Badge) }),
  getPersonInfoByBadge: read({ badge: required(Badge) }, { personInfo: element(Person) }),
  getAllBadgesByPerson: read({ personId: id }, badgeList),
  getAllUpdatedBadges: bulkRead({ begTime: required(millis) }, badgeList),
  getAllBadgeRefs: bulkRead(
    {
      beginCardNumber: required(int64),
      endCardNumber: required(int64),
      badgeTypeId: element(string),
      validityTypeId: element(string),
      onlyUnassigned: required(boolean),
    },
    { badgeRef: repeated(BadgeRef) },
  ),
  getAllBadgeTypeIds: read({}, { typeIds: repeated(string) }),
  getBadgeValidityTypes: read({}, { types: repeated(string) }),
  getBadgeRoles: read({}, { roles: repeated(string) }),
  getAllBadgeTemplateNames: read({}, { badgeTemplates: repeated(string) }),
  getCredentialTemplateNames: read({}, { credTemplateNames: repeated(string) }),

  createTimeEntry: write({ timeEntry: required(TimeEntry) }, { unid: element(string) }),
  updateTimeEntry: write({ timeEntry: required(TimeEntry) }, {}),
  deleteTimeEntry: write({ unId: id }, success),
  getAllTimeEntries: bulkRead(scope, { timeEntries: repeated(TimeEntry) }),
  getTimeEntryById: read({ unId: id }, timeEntry),
  getTimeEntryByName: read({ name }, timeEntry),

  createTimeRangeGroup: write(
    { timeRangeGroup: required(TimeRangeGroup) },
    { unId: element(string) },
  ),
  updateTimeRangeGroup: write({ timeRangeGroup: required(TimeRangeGroup) }, {}),
  deleteTimeRangeGroup: write({ unId: id }, success),
  getAllTimeRangeGroups: bulkRead(scope, { timeRangeGroups: repeated(TimeRangeGroup) }),
  getTimeRangeGroupById: read({ unId: id }, { TimeRangeGroup: element(TimeRangeGroup) }),
  getTimeRangeGroupByName: read({ name }, { timeRangeGroup: element(TimeRangeGroup) }),

  createTimeEntryCollection: write(
    { timeEntryCollection: required(TimeEntryCollection) },
    { unId: element(string) },
  ),
  updateTimeEntryCollection: write({ timeEntryCollection: required(TimeEntryCollection) }, {}),
  deleteTimeEntryCollection: write({ unId: id }, success),
  getAllTimeEntryCollections: bulkRead(scope, {
    TimeEntryCollections: repeated(TimeEntryCollection),
  }),
  getTimeEntryCollectionById: read({ unId: id }, timeEntryCollection),
  getTimeEntryCollectionByName: read({ name }, timeEntryCollection),

  createSchedule: write({ schedule: required(Schedule) }, { unid: element(string) }),
  updateSchedule: write({ schedule: required(Schedule) }, {}),
  deleteSchedule: write({ unid: id }, success),
  addExceptionToSchedule: write(
    { scheduleName: name, scheduleEntry: required(ScheduleEntry) },
    success,
  ),
  applyScheduleToDoor: write({ scheduleUnId: id, doorUnId: id }, success),
  getAllSchedules: bulkRead(scope, { schedule: repeated(Schedule) }, ctx),
  getAllDoorSchedules: bulkRead(scope, schedules),
  getAllScheduleNames: read({}, { scheduleName: repeated(string) }, ctx),
  getScheduleByName: read({ schName: name }, { schedule: element(Schedule) }, ctx),
  getAllSchedulesForTimeEntry: read({ timeEntryName: name }, schedules),
  getAllSchedulesForTimeRangeGroup: read({ timeRangeGroupName: name }, schedules),
  getAllSchedulesForTimeEntryCollection: read({ timeEntryCollectionName: name }, schedules),

  getAllLocationsInScope: bulkRead({}, { locations: repeated(Location) }),
  getAncestorLocations: bulkRead({}, { retList: repeated(Location) }),
  // Pushing configuration to many gateways can take as long as a bulk read.
  applyConfigurationChanges: write({ gateways: repeated(Device) }, success, { bulk: true }),
  applyConfigurationChangesToLocation: write({ locationUnId: id }, success, { bulk: true }),
};
