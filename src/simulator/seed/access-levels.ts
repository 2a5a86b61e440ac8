import type { wire } from '../../pam/index.ts';
import type { Appliance } from '../appliance.ts';
import type { Floor } from './places.ts';

/** The unids of the levels that most badges have, and of those that few have. */
export interface LevelIds {
  common: string[];
  rare: string[];
}

type Entries = NonNullable<wire.AccessLevelInfo['accessLevelEntry']>;

const MOST_DOORS = 10;

export function seedAccessLevels({ site, newId }: Appliance, floors: Floor[]): LevelIds {
  const add = (name: string, description: string, entries: Entries, enable = true): string => {
    const unid = newId();
    const level = { unid, name, description, enable, deActivationDuration: 0 };
    site.accessLevels.set(unid, { ...level, accessLevelEntry: entries });
    return unid;
  };
  const doors = (scheduleName: string, floor: Floor | undefined): Entries =>
    (floor?.doorIds ?? [])
      .slice(0, MOST_DOORS)
      .map((doorId) => ({ accesslevelentrytype: 'DOOR', doorId, scheduleName }));
  const groups = (scheduleName: string, names: RegExp): Entries =>
    [...site.doorGroups.values()]
      .filter(({ name }) => names.test(name))
      .map(({ unid }) => ({ accesslevelentrytype: 'DOOR_GROUP', doorGroupId: unid, scheduleName }));

  const stride = Math.max(1, Math.floor(Math.sqrt(floors.length / 12)));
  const common = floors
    .filter((_, index) => index % stride === 0)
    .map((floor, index) => {
      const schedule = index % 4 === 0 ? 'Always' : 'Office Hours';
      return add(floor.name, `Staff who work on ${floor.name}`, doors(schedule, floor));
    });
  const [ground, upper] = floors;
  const rare = [
    add('Security Staff', 'Every door, at any hour', groups('Always', /Campus/)),
    add('All Entrances', 'Staff who move between buildings', groups('Office Hours', /Entrances/)),
    add('Server Rooms', 'On-call system administrators', groups('Always', /Server Rooms/)),
    add('Dock Crew', 'Deliveries on the early shift', groups('Early Shift', /Loading Docks/)),
    add('Weekend Labs', 'Experiments that need tending', groups('Weekends', /Labs/)),
    add('Night Cleaning', 'The cleaning contractor', doors('Night Shift', upper)),
    add('Visitors', 'Escorted guests', doors('Office Hours', ground).slice(0, 3)),
    add('Renovation Crew', 'Disabled since the work ended', doors('Always', floors.at(-1)), false),
  ];
  return { common, rare };
}
