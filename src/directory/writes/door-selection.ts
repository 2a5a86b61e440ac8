/** Mode commands for many doors. */
import { mapLimited } from '../../support/async.ts';
import { badInput, found } from '../../support/errors.ts';
import type { Reading } from '../../support/mirrored.ts';
import { attempt, type Outcome } from '../../support/outcome.ts';
import type { Directory } from '../directory.ts';
import { readDoorIds, type DoorCatalog } from '../mirror/devices.ts';
import { sendDoorMode } from './doors.ts';
import { lookUp } from './look-up.ts';

export interface DoorSelection {
  ids?: readonly string[] | null;
  groupId?: string | null;
  locationId?: string | null;
}

/** Under the default cap, so that a single command still finds a free slot during a lockdown. */
const DOORS_AT_ONCE = 7;

/**
 * The doors are those that PAM has now: one taken out of a group a moment ago must not open, and
 * one just added to a building must lock. A lockdown does not wait for that answer. It starts on
 * the doors that the mirror knows, and if PAM gives no answer, the reply is marked stale.
 */
export async function overrideDoorModes(
  directory: Directory,
  { ids, groupId, locationId }: DoorSelection,
  mode: string | null,
  reading: Reading,
): Promise<(Outcome & { doorId: string })[]> {
  const { pam, lists } = directory;
  const named = ids ?? [];
  if (named.some((id) => !id.trim())) throw badInput('doors.ids', 'holds a blank id.');
  const group =
    groupId == null
      ? undefined
      : found(await lookUp(lists.doorGroups, groupId), 'door group', 'doors.groupId');
  const location =
    locationId == null
      ? undefined
      : found(await lookUp(lists.locations, locationId), 'location', 'doors.locationId');
  const at = (doors: DoorCatalog | undefined): string[] =>
    (doors && location && lists.locations.held?.doorsAt(location, doors).map(({ id }) => id)) ?? [];

  const outcomes = new Map<string, Outcome>();
  const command = (doorIds: Iterable<string>, check?: (doorId: string) => void) =>
    mapLimited(
      [...new Set(doorIds)].filter((id) => !outcomes.has(id)),
      DOORS_AT_ONCE,
      async (doorId) => {
        const send = async (): Promise<void> => {
          check?.(doorId);
          await sendDoorMode(directory, doorId, mode);
        };
        outcomes.set(doorId, await attempt(send));
      },
    );

  const mirror = lists.doors.held;
  const unknown = new Set(named.filter((id) => mirror && !mirror.get(id)));
  const listing = Promise.all([
    group ? readDoorIds(pam, group.id) : [],
    location || unknown.size > 0 ? lists.doors.reload() : undefined,
  ]);
  const locks = mode === 'LOCK' || mode === 'SECURE';
  const early = locks
    ? [...named.filter((id) => !unknown.has(id)), ...(group?.doorIds ?? []), ...at(mirror)]
    : [];
  const [listed] = await Promise.allSettled([listing, command(early)]);
  if (listed.status === 'rejected') {
    if (early.length === 0) throw listed.reason;
    reading.markStale(Math.min(lists.doors.asOf, group ? lists.doorGroups.asOf : Infinity));
  }

  const [members, doors] = listed.status === 'fulfilled' ? listed.value : [[], undefined];
  const selected = new Set([...named, ...early, ...members, ...at(doors)]);
  if (selected.size === 0) throw badInput('doors', 'selects no door.');
  await command(selected, (id) => {
    if (doors && unknown.has(id)) found(doors.get(id), 'door', 'doors.ids');
  });
  return [...selected].map((doorId) => ({ doorId, succeeded: false, ...outcomes.get(doorId) }));
}
