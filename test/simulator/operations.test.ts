import { expect, test } from 'vitest';
import { OPERATION_NAMES, type OperationName, type Request } from '../../src/pam/index.ts';
import type { Simulator } from '../../src/simulator/index.ts';
import { ALL_CARDS, byName, DOOR, first, FORCED, must, receiver, start } from './harness.ts';

/** A good request for each operation, in an order in which each finds what it needs. */
function requests(simulator: Simulator, url: string): { [N in OperationName]: () => Request<N> } {
  const { site, username, password } = simulator;
  const [doorId, person, badge] = [first(site.doors).unid, first(site.persons), first(site.badges)];
  const level = first(site.accessLevels);
  const deviceOf = (type: string) => must([...site.devices.values()].find((d) => d.type === type));
  const alarmId = simulator.raiseAlarm().unid;
  simulator.repeatAlarm(alarmId);
  const none = () => ({});
  const personId = () => ({ personId: person.unid });
  const newEntry = () => must([...site.timeEntries.values()].at(-1));
  const entryId = () => ({ unId: must(newEntry().unid) });
  const rangeId = () => ({ unId: byName(site.timeRanges, 'R').unid });
  const collectionId = () => ({ unId: byName(site.collections, 'C').unid });
  const period = { timeEntryName: 'E', timeRangeGroupName: 'R' };
  return {
    authenticateUser: () => ({ username, password }),
    getVersionInfo: none,
    getAcDeviceTypes: none,
    getAllAcDevices: none,
    getAllCameraDevices: none,
    getDeviceChildren: () => ({ deviceId: deviceOf('GW.CTLR').unid }),
    setDeviceAdminState: () => ({ deviceId: doorId, adminState: 'ADMINUP' }),
    getAllDoorGroups: none,
    getAllDoorsByGroup: () => ({ groupId: first(site.doorGroups).unid }),
    getAssociatedGWDoor: () => ({ genreaderName: deviceOf('GW.GENERIC_RDR').name }),
    getAllPerson: none,
    getAllPersonByType: () => ({ typeId: must(person.typeId) }),
    getAllUpdatedPersonnels: () => ({ begTime: 0 }),
    getAllPersonTypeIds: none,
    getAllPersonStatusIds: none,
    getPersonInfoByPersonId: personId,
    getCustomFieldsByPersonnel: personId,
    enrollPerson: () => ({ pinfo: { personId: '7' } }),
    updatePerson: () => ({ pinfo: person }),
    getAllOrganizations: none,
    getAllDepartments: none,
    getEventTypes: none,
    getAllEventCategories: none,
    getAllEventsByCategory: () => ({ category: DOOR, begTime: 0 }),
    getAllEventsByType: () => ({ evtTypeUnid: FORCED }),
    getUserAccessEvents: () => ({ begTime: 0, maxCount: 5, recent: true }),
    getAccessEventsByDoor: () => ({ doorId }),
    getAllAlarmsByCategory: () => ({ category: DOOR }),
    getAllAlarmsByType: () => ({ type: FORCED }),
    getAlarmInstructions: () => ({ alarmId }),
    getAlarmDuplicates: () => ({ alarmId }),
    ackAlarm: () => ({ eventId: alarmId }),
    clearAlarm: () => ({ eventId: alarmId }),
    getAllAlarmUpdates: none,
    recordExtEvent: () => ({
      appName: 'test',
      event: { type: 'AE.VA_Motion', evtTime: 1, srcDeviceName: 'Yard' },
    }),
    registerAcEventCallback: () => ({ eventCallback: { Address: url }, alarmsOnly: true }),
    registerAcEventXMLCallback: () => ({ serviceUrl: url, alarmsOnly: true }),
    unregisterAcEventCallback: () => ({ registrationKey: must(simulator.registrations[0]).key }),
    grantDoorAccess: () => ({ doorId }),
    getDoorMode: () => ({ doorId }),
    setDoorMode: () => ({ doorId, mode: 'OPEN' }),
    resetDoorMode: () => ({ doorId }),
    setDoorModeConfig: () => ({ doorId, defMode: 'SECURE' }),
    getAllAccessLevels: none,
    getAllAccessLevelNames: none,
    getAccessLevelByName: () => ({ alname: level.name }),
    getAccessLevelByUnid: () => ({ unid: level.unid }),
    getAccessLevelByPerson: () => ({ personUnid: person.unid }),
    assignAccessLevel: () => ({ personUnid: person.unid, badgeId: badge.badgeId }),
    enrollBadge: () => ({ person, badge: { badges: [{ cardNumber: '7' }] } }),
    updateBadge: () => ({ badge: { badges: [badge] }, assign: true }),
    getBadgeByCardNum: () => ({ cardNumber: badge.cardNumber }),
    getPersonInfoByBadge: () => ({ badge }),
    getAllBadgesByPerson: personId,
    getAllUpdatedBadges: () => ({ begTime: 0 }),
    getAllBadgeRefs: () => ALL_CARDS,
    getAllBadgeTypeIds: none,
    getBadgeValidityTypes: none,
    getBadgeRoles: none,
    getAllBadgeTemplateNames: none,
    getCredentialTemplateNames: none,
    createTimeEntry: () => ({ timeEntry: { workweek: { name: 'E', day: ['MONDAY'] } } }),
    updateTimeEntry: () => ({ timeEntry: newEntry() }),
    getAllTimeEntries: none,
    getTimeEntryById: entryId,
    getTimeEntryByName: () => ({ name: 'E' }),
    createTimeRangeGroup: () => ({ timeRangeGroup: { name: 'R' } }),
    updateTimeRangeGroup: () => ({ timeRangeGroup: byName(site.timeRanges, 'R') }),
    getAllTimeRangeGroups: none,
    getTimeRangeGroupById: rangeId,
    getTimeRangeGroupByName: () => ({ name: 'R' }),
    createTimeEntryCollection: () => ({
      timeEntryCollection: { name: 'C', timeEntryAndRange: [period] },
    }),
    updateTimeEntryCollection: () => ({ timeEntryCollection: byName(site.collections, 'C') }),
    getAllTimeEntryCollections: none,
    getTimeEntryCollectionById: collectionId,
    getTimeEntryCollectionByName: () => ({ name: 'C' }),
    createSchedule: () => ({ schedule: { name: 'S', scheduleType: 'ACCESSPOLICY' } }),
    updateSchedule: () => ({ schedule: byName(site.schedules, 'S') }),
    addExceptionToSchedule: () => ({
      scheduleName: 'S',
      scheduleEntry: { scheduleAction: 'DENY', timeEntryCollection: { name: 'C' } },
    }),
    applyScheduleToDoor: () => ({
      scheduleUnId: byName(site.schedules, 'Lobby Open').unid,
      doorUnId: doorId,
    }),
    getAllSchedules: none,
    getAllDoorSchedules: none,
    getAllScheduleNames: none,
    getScheduleByName: () => ({ schName: 'S' }),
    getAllSchedulesForTimeEntry: () => ({ timeEntryName: 'E' }),
    getAllSchedulesForTimeRangeGroup: () => ({ timeRangeGroupName: 'R' }),
    getAllSchedulesForTimeEntryCollection: () => ({ timeEntryCollectionName: 'C' }),
    deleteSchedule: () => ({ unid: byName(site.schedules, 'S').unid }),
    deleteTimeEntryCollection: collectionId,
    deleteTimeRangeGroup: rangeId,
    deleteTimeEntry: entryId,
    getAllLocationsInScope: none,
    getAncestorLocations: none,
    applyConfigurationChanges: none,
    applyConfigurationChangesToLocation: () => ({ locationUnId: first(site.locations).unid }),
    logoutUser: none,
  };
}

const holdsData = (value: unknown): boolean =>
  typeof value === 'object' ? Object.values(value ?? {}).some(holdsData) : true;

const ANSWER_NOTHING = /^(update|set|reset|assign|unregister|logout)/;

test.for(['standard', 'variant', 'none'] as const)(
  'every operation answers, in modelled XML, with the %s WSDL',
  async (wsdl) => {
    const { simulator, pam } = await start({ wsdl, history: 100 });
    const table = requests(simulator, (await receiver()).url);
    const unknown: string[] = [];
    for (const name of Object.keys(table) as OperationName[]) {
      const onUnknown = (path: string) => unknown.push(path);
      const reply = await pam.call(name, table[name]() as never, { onUnknown });
      expect(holdsData(reply), name).toBe(!ANSWER_NOTHING.test(name));
    }
    expect(unknown).toEqual([]);
    expect(Object.keys(simulator.calls).sort()).toEqual(OPERATION_NAMES.toSorted());
  },
);
