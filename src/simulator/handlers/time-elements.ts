import type { wire } from '../../pam/index.ts';
import { badParameter, existing } from '../fault.ts';
import { embedCollection, isNamed, renameLinks, schedulesWith } from '../state/references.ts';
import type { Period } from '../state/references.ts';
import { named, timeEntryName, timeEntryNamed, type Site } from '../state/site.ts';
import { WEEKDAYS } from '../vocabulary.ts';
import { Catalogue } from './catalogue.ts';
import type { Handlers } from './handler.ts';

const LAST_MS_OF_DAY = 86_399_999;

/** A period without a time range is the whole day. */
export function checkPeriod(site: Site, period: Period): void {
  existing(timeEntryNamed(site, period.timeEntryName), 'time entry');
  if (period.timeRangeGroupName === undefined) return;
  existing(named(site.timeRanges, period.timeRangeGroupName), 'time range');
}

const entries = new Catalogue<wire.TimeEntry>({
  kind: 'time entry',
  records: (site) => site.timeEntries,
  nameOf: timeEntryName,
  check(_, entry) {
    const { workweek, holiday } = entry;
    if (workweek && holiday) throw badParameter('A time entry is a work week or a holiday.');
    if (workweek?.day?.some((day) => !WEEKDAYS.includes(day))) {
      throw badParameter('There is no such day of the week.');
    }
    if (holiday && !((holiday.startDate?.sec ?? NaN) <= (holiday.endDate?.sec ?? NaN))) {
      throw badParameter('A holiday needs a start, and an end that is not before it.');
    }
    return entry;
  },
  isInUse: ({ site }, entry) => isNamed(site, 'timeEntryName', timeEntryName(entry)),
  relink: (site, old, entry) =>
    renameLinks(site, 'timeEntryName', timeEntryName(old), timeEntryName(entry)),
});

const ranges = new Catalogue<wire.TimeRangeGroup>({
  kind: 'time range',
  records: (site) => site.timeRanges,
  nameOf: ({ name }) => name,
  check(_, range) {
    for (const { begin = NaN, end = NaN } of range.timeInterval ?? []) {
      if (!(0 <= begin && begin <= end && end <= LAST_MS_OF_DAY)) {
        throw badParameter('An interval must run forward, within one day.');
      }
    }
    return range;
  },
  isInUse: ({ site }, { name }) => isNamed(site, 'timeRangeGroupName', name),
  relink: (site, old, range) => renameLinks(site, 'timeRangeGroupName', old.name, range.name),
});

const collections = new Catalogue<wire.TimeEntryCollection>({
  kind: 'time entry collection',
  records: (site) => site.collections,
  nameOf: ({ name }) => name,
  check(site, collection) {
    for (const period of collection.timeEntryAndRange ?? []) checkPeriod(site, period);
    return collection;
  },
  isInUse: ({ site }, { unid }) =>
    schedulesWith(site, (entry) => entry.timeEntryCollection?.unid === unid).length > 0,
  relink: (site, _, collection) => embedCollection(site, collection),
});

export const timeElementHandlers = {
  createTimeEntry: ({ timeEntry }, pam) => ({ unid: entries.create(pam, timeEntry) }),
  updateTimeEntry({ timeEntry }, pam) {
    entries.update(pam, timeEntry);
    return {};
  },
  deleteTimeEntry: ({ unId }, pam) => entries.delete(pam, unId),
  getAllTimeEntries: ({ locationUnId }, pam) => ({ timeEntries: entries.list(pam, locationUnId) }),
  getTimeEntryById: ({ unId }, pam) => ({ timeEntry: entries.byId(pam, unId) }),
  getTimeEntryByName: ({ name }, pam) => ({ timeEntry: entries.byName(pam, name) }),

  createTimeRangeGroup: ({ timeRangeGroup }, pam) => ({ unId: ranges.create(pam, timeRangeGroup) }),
  updateTimeRangeGroup({ timeRangeGroup }, pam) {
    ranges.update(pam, timeRangeGroup);
    return {};
  },
  deleteTimeRangeGroup: ({ unId }, pam) => ranges.delete(pam, unId),
  getAllTimeRangeGroups: ({ locationUnId }, pam) => ({
    timeRangeGroups: ranges.list(pam, locationUnId),
  }),
  getTimeRangeGroupById: ({ unId }, pam) => ({ TimeRangeGroup: ranges.byId(pam, unId) }),
  getTimeRangeGroupByName: ({ name }, pam) => ({ timeRangeGroup: ranges.byName(pam, name) }),

  createTimeEntryCollection: ({ timeEntryCollection }, pam) => ({
    unId: collections.create(pam, timeEntryCollection),
  }),
  updateTimeEntryCollection({ timeEntryCollection }, pam) {
    collections.update(pam, timeEntryCollection);
    return {};
  },
  deleteTimeEntryCollection: ({ unId }, pam) => collections.delete(pam, unId),
  getAllTimeEntryCollections: ({ locationUnId }, pam) => ({
    TimeEntryCollections: collections.list(pam, locationUnId),
  }),
  getTimeEntryCollectionById: ({ unId }, pam) => ({
    timeEntryCollection: collections.byId(pam, unId),
  }),
  getTimeEntryCollectionByName: ({ name }, pam) => ({
    timeEntryCollection: collections.byName(pam, name),
  }),
} satisfies Partial<Handlers>;
