import { badInput, found } from '../../support/errors.ts';
import type { Directory } from '../directory.ts';
import type { Schedule } from '../records.ts';
import { lookUp } from './look-up.ts';

/** A burst of unknown ids reloads the list of doors at most this often. */
const RELOAD_GAP_MS = 1000;
const COMMAND = { priority: 'command' } as const;

/** A command does not wait for the list of doors to load: until it has, PAM checks the id. */
async function checkDoor({ lists }: Directory, doorId: string): Promise<void> {
  if (!doorId.trim()) throw badInput('doorId', 'must not be blank.');
  if (!lists.doors.held || lists.doors.held.get(doorId)) return;
  const justRead = Date.now() - lists.doors.loadedAt < RELOAD_GAP_MS;
  found(justRead ? undefined : await lookUp(lists.doors, doorId), 'door', 'doorId');
}

export async function grantDoorAccess(directory: Directory, doorId: string): Promise<void> {
  await checkDoor(directory, doorId);
  await directory.pam.call('grantDoorAccess', { doorId }, COMMAND);
}

/** A null mode ends the override. */
export const sendDoorMode = (
  { pam }: Directory,
  doorId: string,
  mode: string | null,
): Promise<unknown> =>
  mode === null
    ? pam.call('resetDoorMode', { doorId }, COMMAND)
    : pam.call('setDoorMode', { doorId, mode }, COMMAND);

export async function overrideDoorMode(
  directory: Directory,
  doorId: string,
  mode: string | null,
): Promise<void> {
  await checkDoor(directory, doorId);
  await sendDoorMode(directory, doorId, mode);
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
