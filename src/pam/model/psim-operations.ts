import {
  Device,
  DeviceList,
  DeviceTypeList,
  DoorGroup,
  ReaderGateway,
  Version,
} from './devices.ts';
import { AlarmAnnotation, AlarmInstruction, EndpointReference, Event } from './events.ts';
import { EventList, EventTypeList } from './events.ts';
import { bulkRead, read, write } from './operation.ts';
import { Department, Organization, Person, PersonInfoList, PersonList } from './people.ts';
import {
  attribute,
  boolean,
  element,
  int,
  millis,
  repeated,
  required,
  secret,
  string,
} from './schema.ts';

const id = required(string);
const time = element(millis);
const deviceId = element(string);
const ctx = { context: 'ctx' };
const events = { events: element(EventList) };
const alarms = { alarms: element(EventList) };
const limit = { maxCount: element(int), recent: element(boolean) };
const result = { result: element(boolean) };
const alarmAction = write({ eventId: id, notes: element(string) }, result);

/** Sessions, devices, persons, events and door commands. */
export const psimOperations = {
  // Not a read: each login makes a session, and each wrong one counts toward a lockout.
  authenticateUser: write(
    { username: required(string), password: required(secret) },
    { token: attribute(secret) },
    { context: null },
  ),
  logoutUser: write({}, {}, { context: 'in' }),
  getVersionInfo: read({}, { version: element(Version) }, { context: null }),

  getAcDeviceTypes: read({}, { deviceTypes: element(DeviceTypeList) }),
  getAllAcDevices: bulkRead({ dtypes: element(DeviceTypeList) }, { devices: element(DeviceList) }),
  getAllCameraDevices: bulkRead({}, { cameras: element(DeviceList) }),
  getDeviceChildren: read({ deviceId: id }, { children: element(DeviceList) }),
  setDeviceAdminState: write({ deviceId: id, adminState: required(string) }, {}),
  getAllDoorGroups: read({}, { doorGroups: repeated(DoorGroup) }),
  getAllDoorsByGroup: bulkRead({ groupId: id }, { doors: repeated(Device) }),
  getAssociatedGWDoor: read(
    { genreaderName: required(string) },
    { badge: repeated(ReaderGateway) },
  ),

  getAllPerson: bulkRead({}, { persons: element(PersonList) }),
  getAllPersonByType: bulkRead({ typeId: id }, { persons: element(PersonList) }),
  getAllUpdatedPersonnels: bulkRead(
    { begTime: required(millis) },
    { personInfoList: element(PersonInfoList) },
  ),
  getAllPersonTypeIds: read({}, { personType: repeated(string) }),
  getAllPersonStatusIds: read({}, { status: repeated(string) }),
  getPersonInfoByPersonId: read({ personId: id }, { personInfo: element(Person) }),
  getCustomFieldsByPersonnel: read({ personId: id }, { personInfo: element(Person) }),
  enrollPerson: write({ pinfo: required(Person) }, { personId: element(string) }),
  updatePerson: write({ pinfo: required(Person) }, {}),
  getAllOrganizations: read({}, { org: repeated(Organization) }),
  getAllDepartments: read({}, { dept: repeated(Department) }),

  getEventTypes: read({}, { eventTypes: element(EventTypeList) }),
  getAllEventCategories: read({}, { eventCategory: repeated(string) }),
  getAllEventsByCategory: bulkRead(
    { category: id, begTime: time, endTime: time, deviceId },
    events,
  ),
  getAllEventsByType: bulkRead({ evtTypeUnid: id, begTime: time, endTime: time, deviceId }, events),
  getUserAccessEvents: bulkRead(
    { begTime: time, endTime: time, personId: element(string), deviceId, ...limit },
    events,
  ),
  getAccessEventsByDoor: bulkRead({ beginTime: time, endTime: time, doorId: id, ...limit }, events),
  getAllAlarmsByCategory: bulkRead(
    { category: id, beginTime: time, endTime: time, deviceId },
    alarms,
  ),
  getAllAlarmsByType: bulkRead({ type: id, beginTime: time, endTime: time, deviceId }, alarms),
  getAllAlarmUpdates: bulkRead(
    { beginTime: time, endTime: time },
    { annotations: repeated(AlarmAnnotation) },
  ),
  getAlarmInstructions: read({ alarmId: id }, { alarmInstruction: repeated(AlarmInstruction) }),
  getAlarmDuplicates: read({ alarmId: id }, alarms),
  ackAlarm: alarmAction,
  // Assumption CLEAR_ALARM_REQUEST: it is spelled like ackAlarm.
  clearAlarm: alarmAction,
  recordExtEvent: write(
    { appName: required(string), event: required(Event), srcDeviceType: element(string) },
    { result: element(Event) },
  ),

  registerAcEventCallback: write(
    {
      evtTypes: element(EventTypeList),
      eventCallback: required(EndpointReference),
      alarmsOnly: required(boolean),
    },
    { return: element(string) },
    { replyName: 'registerAcEventCalbackResponse' },
  ),
  registerAcEventXMLCallback: write(
    {
      evtTypes: element(EventTypeList),
      serviceUrl: required(secret),
      alarmsOnly: required(boolean),
    },
    { return: element(string) },
  ),
  unregisterAcEventCallback: write({ registrationKey: id }, {}),

  grantDoorAccess: write({ doorId: id }, result),
  getDoorMode: read({ doorId: id }, { currentMode: element(string) }),
  setDoorMode: write({ doorId: id, mode: required(string) }, {}, ctx),
  resetDoorMode: write({ doorId: id }, {}, ctx),
  setDoorModeConfig: write(
    { doorId: id, defMode: required(string), schName: element(string), schMode: element(string) },
    {},
    ctx,
  ),
};

/** The one operation that PAM calls on us. */
export const notifyAcEvent = write(
  { event: required(Event) },
  { return: element(boolean) },
  { context: null },
);
