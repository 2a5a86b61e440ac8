import type { wire } from '../../pam/index.ts';
import { ApiError, badInput, found } from '../../support/errors.ts';
import { Reading } from '../../support/mirrored.ts';
import type { Directory } from '../directory.ts';
import { readHolder } from '../mirror/lookups.ts';
import type { Badge } from '../records.ts';
import { differences, patched, readBack, verify, type Patch } from './patch.ts';

/** A badge and its holder's id, as PAM has them or as they should be. */
export interface BadgeState {
  record: wire.Badge;
  holderId: string | null;
}

export interface BadgeEdit {
  changes?: Patch<wire.Badge>;
  /** Left out, the holder stays. */
  holderId?: string | null;
  /** Go ahead even where that erases a PIN which PAM hides from us. */
  mayErasePin?: boolean;
}

/** Reads a badge live under its lock, sends it back whole with the edit, and checks the result. */
export async function editBadge(
  directory: Directory,
  target: { id: string; field: string },
  edit: (live: BadgeState) => BadgeEdit,
): Promise<{ badge: Badge; changed: boolean }> {
  const { pam, people, locks } = directory;
  const { cardNumber } = found(await findBadge(directory, target.id), 'badge', target.field);
  return locks.hold(`card:${cardNumber}`, async (confirm) => {
    const current = await people.readBadge(cardNumber, { verbatim: true });
    const { badge, record } = found(
      current?.badge.id === target.id ? current : null,
      'badge',
      target.field,
    );
    const holder = await readHolder(pam, record, { fresh: true });
    if (holder === undefined) {
      const problem = 'PAM names no holder for this badge, yet does not list it as unassigned.';
      throw new ApiError('DATA_ACCESS_EXCEPTION', `${problem} Nothing was written.`);
    }
    const live = { record, holderId: holder?.unid ?? null };
    const { changes = {}, holderId = live.holderId, mayErasePin } = edit(live);
    const wanted = { record: patched(record, changes), holderId };
    const same = (state: BadgeState, except?: 'accessLevels'): boolean => {
      const text = ({ record: own, holderId: id }: BadgeState) =>
        JSON.stringify([id, { ...own, accessLevels: except ? [] : (own.accessLevels ?? []) }]);
      return text(state) === text(live) && changes.pin === undefined;
    };
    if (same(wanted)) {
      await people.ownership.readHolderOf(badge, { fresh: true });
      return { badge, changed: false };
    }

    // assignAccessLevel touches nothing but the levels, so it is the safer call where it can serve.
    const levelsOnly = holderId !== null && same(wanted, 'accessLevels');
    if (!levelsOnly && directory.hidesPins && changes.pin === undefined && !mayErasePin) {
      const problem =
        'must be given, or set to null: this appliance hides PINs, so the write would erase one.';
      throw badInput('pin', problem);
    }
    const sent = levelsOnly ? undefined : await withLevelNames(directory, wanted.record);
    await confirm();
    return directory.changing({ cardNumber }, async () => {
      await (sent
        ? sendBadge(directory, { record: sent, holderId })
        : sendLevels(directory, wanted));
      return {
        badge: await confirmBadge(directory, wanted, record.pin !== undefined),
        changed: true,
      };
    });
  });
}

async function findBadge({ people }: Directory, id: string): Promise<Badge | undefined> {
  const { byId } = people.badgeTable;
  if (!byId.has(id)) await new Reading().get(people.badges);
  if (!byId.has(id)) await people.badges.refresh();
  return byId.get(id);
}

/** Assumption LEVELS_BY_NAME: a badge is written with its levels' names, and read with their ids. */
export async function withLevelNames(
  { lists }: Directory,
  record: wire.Badge,
): Promise<wire.Badge> {
  if (!record.accessLevels?.length) return record;
  // Not from the mirror: a level renamed a moment ago would be dropped, or another put in its place.
  const levels = await lists.accessLevels.reload();
  return { ...record, accessLevels: record.accessLevels.map((id) => levels.get(id)?.name ?? id) };
}

const sendBadge = ({ pam }: Directory, { record, holderId }: BadgeState) =>
  pam.call('updateBadge', {
    badge: { badges: [record] },
    personUnid: holderId ?? undefined,
    assign: holderId !== null,
  });

const sendLevels = ({ pam }: Directory, { record, holderId }: BadgeState) =>
  pam.call('assignAccessLevel', {
    personUnid: holderId ?? '',
    badgeId: record.badgeId ?? '',
    accessLevel: record.accessLevels,
  });

/** Reads a written badge back. If PAM did not take the levels by name, they are restored by id. */
export async function confirmBadge(
  directory: Directory,
  wanted: BadgeState,
  pinWasShown = false,
): Promise<Badge> {
  const { people } = directory;
  const read = () =>
    readBack(async () => {
      const stored = await people.readBadge(wanted.record.cardNumber ?? '');
      const holder = stored && (await people.ownership.readHolderOf(stored.badge, { fresh: true }));
      return stored && { ...stored, holderId: holder?.id ?? null };
    });
  let stored = await read();
  if (differences(wanted.record, stored.record).includes('accessLevels')) {
    const repair = { ...wanted, record: { ...wanted.record, badgeId: stored.badge.id } };
    await readBack(() => (wanted.holderId ? sendLevels : sendBadge)(directory, repair));
    stored = await read();
  }
  const pinIsHidden =
    wanted.record.pin !== undefined && stored.record.pin === undefined && !pinWasShown;
  if (pinIsHidden) directory.learnThatPinsAreHidden();
  const pin = pinIsHidden ? wanted.record.pin : stored.record.pin;
  verify(
    { ...wanted.record, holder: wanted.holderId },
    { ...stored.record, pin, holder: stored.holderId },
  );
  return stored.badge;
}
