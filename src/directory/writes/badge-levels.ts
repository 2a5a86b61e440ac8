/** Writing a badge without losing its access levels, whichever way the appliance spells them. */
import type { wire } from '../../pam/index.ts';
import { ApiError, messageOf } from '../../support/errors.ts';
import type { Directory } from '../directory.ts';

/** A badge and its holder's id, as PAM has them or as they should be. */
export interface BadgeState {
  record: wire.Badge;
  holderId: string | null;
}

/** Assumption LEVELS_BY_NAME: a badge is written with its levels' names, and read with their ids. */
export async function spellLevels(
  { lists, habits }: Directory,
  record: wire.Badge,
): Promise<wire.Badge> {
  if (habits.levelsById || !record.accessLevels?.length) return record;
  // Not from the mirror: a level renamed a moment ago would be dropped, or another put in its place.
  const levels = await lists.accessLevels.reload();
  return { ...record, accessLevels: record.accessLevels.map((id) => levels.get(id)?.name ?? id) };
}

export const sendBadge = ({ pam }: Directory, { record, holderId }: BadgeState) =>
  pam.call('updateBadge', {
    badge: { badges: [record] },
    personUnid: holderId ?? undefined,
    assign: holderId !== null,
  });

export const sendLevels = ({ pam }: Directory, { record, holderId }: BadgeState) =>
  pam.call('assignAccessLevel', {
    personUnid: holderId ?? '',
    badgeId: record.badgeId ?? '',
    accessLevel: record.accessLevels,
  });

/** For a badge that reads back with other levels than it was written with. They are sent by id. */
export async function restoreLevels(directory: Directory, wanted: BadgeState): Promise<void> {
  const { badgeId, accessLevels = [] } = wanted.record;
  try {
    await (wanted.holderId ? sendLevels : sendBadge)(directory, wanted);
  } catch (error) {
    directory.options.logger.error(
      { badgeId, accessLevels },
      'A write dropped the access levels of a badge',
    );
    const advice = `Set them again: ${accessLevels.join(', ')}.`;
    throw new ApiError(
      'OUTCOME_UNKNOWN',
      `PAM dropped the badge's access levels, and restoring them failed. ${messageOf(error)} ${advice}`,
    );
  }
}
