import { ADDRESSING, anyXml, attribute, boolean, complex, element, int, millis } from './schema.ts';
import { repeated, secret, string, type ValueOf } from './schema.ts';

const AccessProperties = complex('AccessEventProperties', {
  personId: attribute(string),
  fname: attribute(string),
  lname: attribute(string),
  accessType: attribute(string),
  punid: attribute(string),
});

export const Event = complex('AcEvent', {
  description: element(string),
  accessEvtProps: element(AccessProperties),
  srcDeviceName: element(string),
  unid: attribute(string),
  deviceId: attribute(string),
  type: attribute(string),
  name: attribute(string),
  status: attribute(string),
  isAlarm: attribute(boolean),
  evtTime: attribute(millis),
  priority: attribute(int),
  count: attribute(int),
  siteId: attribute(string),
  isAnnotation: attribute(boolean),
  alarmDuplicateOf: attribute(string),
});
export type Event = ValueOf<typeof Event>;

export const EventList = complex('AcEventList', { event: repeated(Event) });

export const EventType = complex('AcEventType', {
  unid: attribute(string),
  name: attribute(string),
  description: attribute(string),
  category: attribute(string),
});
export type EventType = ValueOf<typeof EventType>;

export const EventTypeList = complex('AcEventTypeList', { evtType: repeated(EventType) });

/** A change of an alarm's status. It carries no time. */
export const AlarmAnnotation = complex('AlarmAnnotation', {
  unid: element(string),
  alarmId: element(string),
  state: element(string),
  siteId: element(string),
  alarmDeviceId: element(string),
});
export type AlarmAnnotation = ValueOf<typeof AlarmAnnotation>;

export const AlarmInstruction = complex('AlarmInstruction', {
  name: element(string),
  text: element(string),
  mimeType: element(string),
});

export const EndpointReference = complex('EndpointReference', {
  Address: element(secret, ADDRESSING),
  ReferenceParameters: element(anyXml, ADDRESSING),
  Metadata: element(anyXml, ADDRESSING),
});
