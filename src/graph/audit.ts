/** PAM sees one service account, so this log is the only record of who did what. */
import type { Logger } from '../support/logger.ts';
import type { Outcome } from '../support/outcome.ts';
import type { Caller } from './context.ts';

/** Arguments that say what was acted on. Nothing else is logged, so no PIN, name or note can be. */
const TARGET = /^(id|ids|[a-z]\w{0,20}Ids?|cardNumber|mode|defaultMode|state|status|validity)$/;
const GROUPS = new Set(['input', 'patch', 'person', 'doors', 'scheduled', 'entry', 'period']);
/** The arguments of a refused mutation are unchecked, and anyone can send one, so a line is bounded. */
const MAX_VALUES = { known: 100, unknown: 4 };
const MAX_VALUE_LENGTH = 64;
const MAX_CHANGED_FIELDS = 12;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const brief = (value: unknown): string | null =>
  typeof value === 'string' || typeof value === 'number'
    ? String(value).slice(0, MAX_VALUE_LENGTH)
    : null;

function targetOf(
  args: Record<string, unknown>,
  room: { values: number },
  depth = 0,
): Record<string, unknown> {
  const target: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(args)) {
    if (GROUPS.has(key) && isRecord(value) && depth < 2) {
      target[key] = targetOf(value, room, depth + 1);
    } else if (TARGET.test(key) && value !== undefined) {
      if (room.values > 0)
        target[key] = Array.isArray(value) ? value.slice(0, room.values).map(brief) : brief(value);
      room.values -= Array.isArray(value) ? Math.max(value.length, 1) : 1;
    }
  }
  return target;
}

export interface Result {
  /** `SUCCEEDED`, `PARTLY_FAILED`, `FAILED` or an error code. */
  outcome: string;
  /** The record that a write made or changed. */
  recordId?: unknown;
  /** It got the outcome of an earlier request with its idempotency key, and sent nothing. */
  replayed?: unknown;
  /** Each door or step, where there are several. */
  parts?: { id: string | null; outcome: string }[];
}

type Part = Outcome & { doorId?: string; badgeId?: string; action?: string };

export function outcomeOf(payload: unknown): Result {
  const fields = isRecord(payload) ? payload : {};
  const given = (fields.outcomes ?? fields.steps) as Part[] | undefined;
  const failures = given?.filter(({ succeeded }) => !succeeded).length ?? 0;
  return {
    outcome: failures === 0 ? 'SUCCEEDED' : failures === given?.length ? 'FAILED' : 'PARTLY_FAILED',
    recordId: fields.recordId ?? Object.values(fields).find(isRecord)?.id,
    replayed: fields.replayed,
    parts: given?.map((part) => ({
      id: brief(part.doorId ?? part.badgeId ?? part.action),
      outcome: part.errorCode ?? 'SUCCEEDED',
    })),
  };
}

export function audit(
  log: Logger,
  caller: Caller | undefined,
  mutation: string,
  args: Record<string, unknown>,
  result: Result,
): void {
  const room = { values: caller ? MAX_VALUES.known : MAX_VALUES.unknown };
  const target = targetOf(args, room);
  const truncated = room.values < 0 || undefined;
  const changed =
    caller && isRecord(args.patch)
      ? Object.keys(args.patch).slice(0, MAX_CHANGED_FIELDS).map(brief)
      : undefined;
  const subject = caller?.subject ?? null;
  log.info({ audit: true, subject, mutation, target, truncated, changed, ...result }, 'audit');
}
