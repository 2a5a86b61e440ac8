import type { Appliance } from '../appliance.ts';
import { EVENT_KINDS, isAccessDecision } from '../event-types.ts';
import { badParameter } from '../fault.ts';
import type { Query } from '../state/event-log.ts';
import type { SiteEvent } from '../state/site.ts';
import { lookedUp, type Handlers } from './handler.ts';

/** The parameters that the history operations share, under the names that each gives them. */
interface Filter {
  begTime?: number;
  beginTime?: number;
  endTime?: number;
  deviceId?: string;
  maxCount?: number;
  recent?: boolean;
}

type Test = (event: SiteEvent) => boolean;

const inWindow = (time: number, { beginTime = -Infinity, endTime = Infinity }: Filter): boolean =>
  beginTime <= time && time <= endTime;

const atDevice = (event: SiteEvent, { deviceId }: Filter): boolean =>
  !deviceId || event.deviceId === deviceId;

function events({ log }: Appliance, filter: Filter, test: Test) {
  const { begTime, beginTime, endTime, maxCount = 0, recent } = filter;
  const query: Query = {
    from: begTime ?? beginTime,
    to: endTime,
    limit: maxCount > 0 ? maxCount : undefined,
    newestFirst: recent,
  };
  return { events: { event: log.find(query, (event) => atDevice(event, filter) && test(event)) } };
}

function alarms({ site }: Appliance, filter: Filter, test: Test) {
  const event = [...site.alarms.values()]
    .filter((alarm) => inWindow(alarm.evtTime, filter) && atDevice(alarm, filter) && test(alarm))
    .sort((a, b) => a.evtTime - b.evtTime);
  return { alarms: { event } };
}

export const eventHandlers = {
  getEventTypes: (_, { site }) => ({ eventTypes: { evtType: [...site.eventTypes.values()] } }),
  getAllEventCategories: (_, { log }) => ({ eventCategory: log.categories() }),

  getAllEventsByCategory: ({ category, ...filter }, pam) =>
    events(pam, filter, (event) => pam.log.categoryOf(event) === category),
  getAllEventsByType: ({ evtTypeUnid, ...filter }, pam) =>
    events(pam, filter, ({ type }) => type === evtTypeUnid),
  getUserAccessEvents: ({ personId, ...filter }, pam) =>
    events(
      pam,
      filter,
      ({ type, accessEvtProps }) =>
        (!personId || accessEvtProps?.punid === personId) && isAccessDecision(type),
    ),
  getAccessEventsByDoor({ doorId, ...filter }, pam) {
    if (!doorId) throw badParameter('The door id is blank.');
    return events(pam, filter, ({ deviceId }) => deviceId === doorId);
  },

  getAllAlarmsByCategory: ({ category, ...filter }, pam) =>
    alarms(pam, filter, (alarm) => pam.log.categoryOf(alarm) === category),
  getAllAlarmsByType: ({ type, ...filter }, pam) =>
    alarms(pam, filter, (alarm) => alarm.type === type),
  getAllAlarmUpdates: (filter, { site }) => ({
    annotations: site.alarmUpdates
      .filter(({ time }) => inWindow(time, filter))
      .map(({ time, notes, ...annotation }) => annotation),
  }),
  getAlarmInstructions({ alarmId }, pam) {
    const kind = EVENT_KINDS.get(lookedUp(pam, pam.site.alarms.get(alarmId))?.type ?? '');
    if (!kind?.instruction) return {};
    const instruction = { name: kind.name, text: kind.instruction, mimeType: 'text/plain' };
    return { alarmInstruction: [instruction] };
  },
  getAlarmDuplicates({ alarmId }, pam) {
    if (!lookedUp(pam, pam.site.alarms.get(alarmId))) return {};
    return { alarms: { event: pam.log.duplicatesOf(alarmId) } };
  },
  ackAlarm: ({ eventId, notes }, { log }) => ({ result: log.acknowledge(eventId, notes) }),
  clearAlarm({ eventId, notes }, { log }) {
    log.clear(eventId, notes);
    return { result: true };
  },

  recordExtEvent({ event }, { site, hardware, log }) {
    const { type = '', srcDeviceName, evtTime: time, isAlarm, priority, description } = event;
    const imported = type.startsWith('AE.') ? site.eventTypes.get(type) : undefined;
    if (!imported) throw badParameter('No external event type of that name has been imported.');
    if (!srcDeviceName || time === undefined) {
      throw badParameter('An external event needs a source device and a time.');
    }
    const deviceId = hardware.externalDevice(srcDeviceName).unid;
    const recorded = log.emit({ type, deviceId, time, isAlarm, priority, description });
    return { result: { ...recorded, name: imported.name } };
  },
} satisfies Partial<Handlers>;
