import { mapLimited } from '../../support/async.ts';
import { ApiError, badInput, found } from '../../support/errors.ts';
import { Reading } from '../../support/mirrored.ts';
import { attempt, type Outcome } from '../../support/outcome.ts';
import type { Directory } from '../directory.ts';
import type { Schedule } from '../records.ts';
import { lookUp } from './look-up.ts';

export interface DoorSelection {
  ids?: readonly string[] | null;
  groupId?: string | null;
  locationId?: string | null;
}

export const MAX_SELECTED_IDS = 5000;
/** Under the default cap, so that a single command still finds a free slot during a lockdown. */
const DOORS_AT_ONCE = 7;
/** A burst of unknown ids reloads the list of doors at most this often. */
const RELOAD_GAP_MS = 1000;
const COMMAND = { priority: 'command' } as const;

/** A command does not wait for the list of doors to load: until it has, PAM checks the id. */
async function checkDoor({ lists }: Directory, doorId: string): Promise<void> {
  if (!doorId.trim()) throw badInput('doorId', 'must not be blank.');
  if (!lists.doors.held || lists.doors.held.get(doorId)) return;
  const justRead = Date.now() - lists.doors.asOf < RELOAD_GAP_MS;
  found(justRead ? undefined : await lookUp(lists.doors, doorId), 'door', 'doorId');
}

export async function grantDoorAccess(directory: Directory, doorId: string): Promise<void> {
  await checkDoor(directory, doorId);
  await directory.pam.call('grantDoorAccess', { doorId }, COMMAND);
}

/** A null mode ends the override. */
export async function overrideDoorMode(
  directory: Directory,
  doorId: string,
  mode: string | null,
): Promise<void> {
  await checkDoor(directory, doorId);
  if (mode === null) await directory.pam.call('resetDoorMode', { doorId }, COMMAND);
  else await directory.pam.call('setDoorMode', { doorId, mode }, COMMAND);
}

export async function overrideDoorModes(
  directory: Directory,
  selection: DoorSelection,
  mode: string | null,
): Promise<(Outcome & { doorId: string })[]> {
  return mapLimited(await select(directory, selection), DOORS_AT_ONCE, async (doorId) => ({
    doorId,
    ...(await attempt(() => overrideDoorMode(directory, doorId, mode))),
  }));
}

async function select(
  { lists }: Directory,
  { ids, groupId, locationId }: DoorSelection,
): Promise<string[]> {
  if (ids && ids.length > MAX_SELECTED_IDS) {
    throw new ApiError('LIMIT_EXCEEDED', `doors.ids may name at most ${MAX_SELECTED_IDS} doors.`);
  }
  const selected = new Set(ids);
  if (groupId != null) {
    const group = found(await lookUp(lists.doorGroups, groupId), 'door group', 'doors.groupId');
    for (const id of group.doorIds) selected.add(id);
  }
  if (locationId != null) {
    const location = found(
      await lookUp(lists.locations, locationId),
      'location',
      'doors.locationId',
    );
    const reading = new Reading();
    const tree = await reading.get(lists.locations);
    for (const door of (await reading.get(lists.doors)).all) {
      if (tree.holds(location, door)) selected.add(door.id);
    }
  }
  if (selected.size === 0) throw badInput('doors', 'selects no door.');
  return [...selected];
}

export async function configureDoorMode(
  directory: Directory,
  doorId: string,
  defMode: string,
  scheduled: { scheduleId: string; mode: string } | null | undefined,
): Promise<void> {
  const notClose = 'cannot be CLOSE: PAM configures only OPEN, LOCK and SECURE.';
  if (defMode === 'CLOSE') throw badInput('defaultMode', notClose);
  if (scheduled?.mode === 'CLOSE') throw badInput('scheduled.mode', notClose);
  await checkDoor(directory, doorId);
  const schedule =
    scheduled && (await doorSchedule(directory, scheduled.scheduleId, 'scheduled.scheduleId'));
  const request = { doorId, defMode, schName: schedule?.name, schMode: scheduled?.mode };
  await directory.pam.call('setDoorModeConfig', request, COMMAND);
}

export async function applyScheduleToDoor(
  directory: Directory,
  doorId: string,
  scheduleId: string,
): Promise<void> {
  await checkDoor(directory, doorId);
  await doorSchedule(directory, scheduleId, 'scheduleId');
  await directory.pam.call(
    'applyScheduleToDoor',
    { scheduleUnId: scheduleId, doorUnId: doorId },
    COMMAND,
  );
}

/** Read from PAM, since the schedule is then sent by its name. */
async function doorSchedule({ lists }: Directory, id: string, field: string): Promise<Schedule> {
  const schedule = found((await lists.schedules.reload()).get(id), 'schedule', field);
  if (schedule.type !== 'DOOR') throw badInput(field, 'must name a schedule of type DOOR.');
  return schedule;
}
