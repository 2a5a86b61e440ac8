/** The links from schedules, collections and access levels, nearly all of which go by name. */
import type { wire } from '../../pam/index.ts';
import { sameName, type Site } from './site.ts';

export interface Period {
  timeEntryName?: string;
  timeRangeGroupName?: string;
}

export const periodsOf = (entry: wire.ScheduleEntry): Period[] =>
  entry.scheduleElement
    ? [entry.scheduleElement]
    : (entry.timeEntryCollection?.timeEntryAndRange ?? []);

export const schedulesWith = (
  site: Site,
  test: (entry: wire.ScheduleEntry) => boolean,
): wire.Schedule[] =>
  [...site.schedules.values()].filter((schedule) => schedule.scheduleEntry?.some(test));

export const schedulesNaming = (site: Site, link: keyof Period, name = ''): wire.Schedule[] =>
  schedulesWith(site, (entry) => periodsOf(entry).some((period) => sameName(period[link], name)));

export const isNamed = (site: Site, link: keyof Period, name = ''): boolean =>
  schedulesNaming(site, link, name).length > 0 ||
  [...site.collections.values()].some(({ timeEntryAndRange = [] }) =>
    timeEntryAndRange.some((period) => sameName(period[link], name)),
  );

export function renameLinks(site: Site, link: keyof Period, from = '', to = ''): void {
  const uses = (period: Period | undefined): boolean => sameName(period?.[link], from);
  const rename = <T extends Period>(period: T): T =>
    uses(period) ? { ...period, [link]: to } : period;
  for (const [id, collection] of site.collections) {
    if (!collection.timeEntryAndRange?.some(uses)) continue;
    const renamed = { ...collection, timeEntryAndRange: collection.timeEntryAndRange.map(rename) };
    site.collections.set(id, renamed);
    embedCollection(site, renamed);
  }
  rewriteEntries(site, ({ scheduleElement }) =>
    scheduleElement && uses(scheduleElement)
      ? { scheduleElement: rename(scheduleElement) }
      : undefined,
  );
}

/** A schedule holds a whole copy of each collection that it uses. */
export function embedCollection(site: Site, collection: wire.TimeEntryCollection): void {
  rewriteEntries(site, ({ timeEntryCollection }) =>
    timeEntryCollection?.unid === collection.unid ? { timeEntryCollection: collection } : undefined,
  );
}

export function renameSchedule(site: Site, from = '', to = ''): void {
  for (const level of site.accessLevels.values()) {
    for (const entry of level.accessLevelEntry ?? []) {
      if (sameName(entry.scheduleName, from)) entry.scheduleName = to;
    }
  }
}

function rewriteEntries(
  site: Site,
  changeTo: (entry: wire.ScheduleEntry) => wire.ScheduleEntry | undefined,
): void {
  for (const [id, schedule] of site.schedules) {
    if (!schedule.scheduleEntry?.some(changeTo)) continue;
    const scheduleEntry = schedule.scheduleEntry.map((entry) => ({ ...entry, ...changeTo(entry) }));
    site.schedules.set(id, { ...schedule, scheduleEntry });
  }
}
