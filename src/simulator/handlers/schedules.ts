import type { wire } from '../../pam/index.ts';
import { badParameter, existing } from '../fault.ts';
import { renameSchedule, schedulesNaming, schedulesWith } from '../state/references.ts';
import { named, sameName, type Site } from '../state/site.ts';
import { Catalogue } from './catalogue.ts';
import type { Handlers } from './handler.ts';
import { checkPeriod } from './time-elements.ts';

/** Event schedules are made at the console only. */
const CREATABLE_TYPES = ['ACCESSPOLICY', 'DOORPOLICY'];

function checkedEntry(site: Site, entry: wire.ScheduleEntry): wire.ScheduleEntry {
  const { scheduleAction, scheduleElement, timeEntryCollection: sent } = entry;
  if (scheduleAction !== 'PERMIT' && scheduleAction !== 'DENY') {
    throw badParameter("An entry's action is PERMIT or DENY.");
  }
  if (scheduleElement && !sent) {
    checkPeriod(site, scheduleElement);
    return entry;
  }
  if (scheduleElement || !sent) throw badParameter('An entry has a time entry or a collection.');
  const stored = site.collections.get(sent.unid ?? '') ?? named(site.collections, sent.name);
  return { ...entry, timeEntryCollection: existing(stored, 'time entry collection') };
}

const schedules = new Catalogue<wire.Schedule>({
  kind: 'schedule',
  records: (site) => site.schedules,
  nameOf: ({ name }) => name,
  check(site, schedule, old) {
    if (![...CREATABLE_TYPES, old?.scheduleType].includes(schedule.scheduleType ?? '')) {
      throw badParameter(`A schedule's type is ${CREATABLE_TYPES.join(' or ')}.`);
    }
    const scheduleEntry = schedule.scheduleEntry?.map((entry) => checkedEntry(site, entry));
    return { ...schedule, scheduleEntry };
  },
  isInUse: ({ site, doors }, { unid, name }) =>
    doors.anyFollows(unid) ||
    [...site.accessLevels.values()].some(({ accessLevelEntry = [] }) =>
      accessLevelEntry.some(({ scheduleName }) => sameName(scheduleName, name)),
    ),
  relink: (site, old, schedule) => renameSchedule(site, old.name, schedule.name),
});

export const scheduleHandlers = {
  createSchedule: ({ schedule }, pam) => ({ unid: schedules.create(pam, schedule) }),
  updateSchedule({ schedule }, pam) {
    schedules.update(pam, schedule);
    return {};
  },
  deleteSchedule: ({ unid }, pam) => schedules.delete(pam, unid),
  addExceptionToSchedule({ scheduleName, scheduleEntry: exception }, { site }) {
    const schedule = existing(named(site.schedules, scheduleName), 'schedule');
    const order = exception.order ?? 0;
    const others = (schedule.scheduleEntry ?? []).map((entry) =>
      (entry.order ?? 0) >= order ? { ...entry, order: (entry.order ?? 0) + 1 } : entry,
    );
    // Last in the XML, whatever its order: PAM does not sort a schedule's entries.
    const scheduleEntry = [...others, { ...checkedEntry(site, exception), order }];
    site.schedules.set(schedule.unid ?? '', { ...schedule, scheduleEntry });
    return { success: true };
  },

  getAllSchedules: ({ locationUnId }, pam) => ({ schedule: schedules.list(pam, locationUnId) }),
  getAllDoorSchedules: ({ locationUnId }, pam) => ({
    schedules: schedules
      .list(pam, locationUnId)
      .filter(({ scheduleType }) => scheduleType === 'DOORPOLICY'),
  }),
  getAllScheduleNames: (_, { site }) => ({
    scheduleName: [...site.schedules.values()].flatMap(({ name }) => name ?? []),
  }),
  getScheduleByName: ({ schName }, pam) => ({ schedule: schedules.byName(pam, schName) }),
  getAllSchedulesForTimeEntry: ({ timeEntryName }, { site }) => ({
    schedules: schedulesNaming(site, 'timeEntryName', timeEntryName),
  }),
  getAllSchedulesForTimeRangeGroup: ({ timeRangeGroupName }, { site }) => ({
    schedules: schedulesNaming(site, 'timeRangeGroupName', timeRangeGroupName),
  }),
  getAllSchedulesForTimeEntryCollection: ({ timeEntryCollectionName }, { site }) => ({
    schedules: schedulesWith(site, ({ timeEntryCollection }) =>
      sameName(timeEntryCollection?.name, timeEntryCollectionName),
    ),
  }),
} satisfies Partial<Handlers>;
