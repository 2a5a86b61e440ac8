/** Single records read from PAM. */
import type { CallOptions, PamClient, wire } from '../../pam/index.ts';
import { codeOf, type ErrorCode } from '../../support/errors.ts';

/** Assumption MISSING_RECORD: PAM answers an unknown id with an empty reply or one of these. */
const NOT_THERE: ErrorCode[] = [
  'INVALID_METHOD_PARAM',
  'INVALID_PERSON_PROPERTY',
  'INVALID_BADGE_PROPERTY',
];

const GENERAL: ErrorCode[] = [
  'PAM_UNAVAILABLE',
  'AUTHENTICATION_FAILED',
  'INVALID_SECURITY_CONTEXT',
  'CPAM_CONNECTION_FAILURE',
  'WSAPI_NO_LICENSE',
];

/** As against a failure that is about one record. */
export const concernsAllCalls = (error: unknown): boolean => GENERAL.includes(codeOf(error));

export async function unlessMissing<T>(reply: Promise<T>): Promise<T | undefined> {
  try {
    return await reply;
  } catch (error) {
    if (NOT_THERE.includes(codeOf(error))) return undefined;
    throw error;
  }
}

export const WITHOUT_PICTURE = { omit: ['picture', 'customextension'] } as const;

export async function readPerson(
  pam: PamClient,
  id: string,
  options?: CallOptions,
): Promise<wire.Person | undefined> {
  const reply = await unlessMissing(pam.call('getPersonInfoByPersonId', { personId: id }, options));
  return reply?.personInfo?.unid === id ? reply.personInfo : undefined;
}

export async function readBadge(
  pam: PamClient,
  cardNumber: string,
  options?: CallOptions,
): Promise<wire.Badge | undefined> {
  const reply = await unlessMissing(pam.call('getBadgeByCardNum', { cardNumber }, options));
  return reply?.badge?.cardNumber === cardNumber ? reply.badge : undefined;
}

export async function readBadgeRefs(
  pam: PamClient,
  onlyUnassigned: boolean,
  [beginCardNumber, endCardNumber]: [string, string],
): Promise<wire.Badge[]> {
  const range = { beginCardNumber, endCardNumber };
  const reply = await pam.call('getAllBadgeRefs', { ...range, onlyUnassigned }, { fresh: true });
  return (reply.badgeRef ?? []).map((ref) => ({ badgeId: ref.unid, cardNumber: ref.cardNumber }));
}

/**
 * The badge's holder, or null if PAM lists it as unassigned. `undefined` means that PAM says
 * neither. A write must not take that for "unassigned", or it would take the badge from its holder.
 */
export async function readHolder(
  pam: PamClient,
  { badgeId, cardNumber = '0', facilityCode }: wire.Badge,
  options?: CallOptions,
): Promise<wire.Person | null | undefined> {
  const badge = { badgeId, cardNumber, facilityCode };
  let refusal: Error | undefined;
  try {
    const reply = await pam.call(
      'getPersonInfoByBadge',
      { badge },
      { ...WITHOUT_PICTURE, ...options },
    );
    if (reply.personInfo?.unid) return reply.personInfo;
  } catch (error) {
    // The fault for a badge that has no holder is not documented, so any fault may mean that.
    if (concernsAllCalls(error)) throw error;
    if (!NOT_THERE.includes(codeOf(error))) refusal = error as Error;
  }
  const unassigned = await readBadgeRefs(pam, true, [cardNumber, cardNumber]);
  if (unassigned.some((ref) => ref.badgeId === badgeId)) return null;
  if (refusal) throw refusal;
  return undefined;
}
