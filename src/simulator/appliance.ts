import type { Quirks, Settings } from './options.ts';
import { seedHistory } from './seed/history.ts';
import { seedPeople } from './seed/people.ts';
import { seedPlaces } from './seed/places.ts';
import { seedAccessLevels } from './seed/access-levels.ts';
import { Random } from './seed/random.ts';
import { seedSchedules } from './seed/schedules.ts';
import { Callbacks } from './state/callbacks.ts';
import { Doors } from './state/doors.ts';
import { EventLog } from './state/event-log.ts';
import { Hardware } from './state/hardware.ts';
import { People } from './state/people.ts';
import { Sessions } from './state/sessions.ts';
import { emptySite, type IndexedSite } from './state/site.ts';

/** Everything behind the SOAP endpoint. */
export interface Appliance {
  settings: Settings;
  quirks: Quirks;
  now: () => number;
  newId: () => string;
  site: IndexedSite;
  people: People;
  hardware: Hardware;
  doors: Doors;
  log: EventLog;
  sessions: Sessions;
  callbacks: Callbacks;
}

export function createAppliance(settings: Settings): Appliance {
  const { quirks, seed } = settings;
  const now = (): number => Date.now() + settings.clockSkewMs;
  const ids = new Random(seed, 'ids');
  const newId = (): string => ids.unid();
  const site = emptySite(newId());
  const callbacks = new Callbacks(settings.callbackTimeoutMs);
  const appliance: Appliance = {
    settings,
    quirks,
    now,
    newId,
    site,
    people: new People(site, quirks, now),
    hardware: new Hardware(site, newId),
    doors: new Doors(site, settings.timeZone, now),
    log: new EventLog(site, quirks, now, (event) => callbacks.publish(event)),
    sessions: new Sessions(settings.sessionIdleMs, (token) => callbacks.dropSession(token)),
    callbacks,
  };
  const floors = seedPlaces(appliance);
  seedSchedules(appliance);
  seedPeople(appliance, seedAccessLevels(appliance, floors));
  seedHistory(appliance);
  return appliance;
}
