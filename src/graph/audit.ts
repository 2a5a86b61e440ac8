/** PAM sees one service account, so this log is the only record of who did what. */
import type { Logger } from '../support/logger.ts';
import type { Outcome } from '../support/outcome.ts';
import type { Caller } from './context.ts';

/** Arguments that say what was acted on. Nothing else is logged, so no PIN, name or note can be. */
const TARGET = /^(id|ids|.*Ids?|cardNumber|mode|defaultMode|state|status|validity)$/;
const GROUPS = new Set(['input', 'patch', 'person', 'doors', 'scheduled', 'entry', 'period']);
const MAX_LOGGED_LENGTH = 200;
const MAX_LOGGED_ITEMS = 5000;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The arguments of a refused mutation have not been checked, so only short text is copied. */
const brief = (value: unknown): unknown =>
  Array.isArray(value)
    ? value.slice(0, MAX_LOGGED_ITEMS).flatMap((item) => (Array.isArray(item) ? [] : [brief(item)]))
    : typeof value === 'string' || typeof value === 'number'
      ? String(value).slice(0, MAX_LOGGED_LENGTH)
      : null;

function targetOf(args: Record<string, unknown>, depth = 0): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(args).flatMap(([key, value]): [string, unknown][] => {
      if (GROUPS.has(key) && isRecord(value) && depth < 2)
        return [[key, targetOf(value, depth + 1)]];
      return TARGET.test(key) && value !== undefined ? [[key, brief(value)]] : [];
    }),
  );
}

export interface Result {
  /** `SUCCEEDED`, `PARTLY_FAILED`, `FAILED` or an error code. */
  outcome: string;
  /** The record that a write made or changed. */
  recordId?: unknown;
  /** Each door or step, where there are several. */
  parts?: { id: string | undefined; outcome: string }[];
}

type Part = Outcome & { doorId?: string; badgeId?: string; action?: string };

export function outcomeOf(payload: unknown): Result {
  const fields = isRecord(payload) ? payload : {};
  const given = (fields.outcomes ?? fields.steps) as Part[] | undefined;
  const failures = given?.filter(({ succeeded }) => !succeeded).length ?? 0;
  return {
    outcome: failures === 0 ? 'SUCCEEDED' : failures === given?.length ? 'FAILED' : 'PARTLY_FAILED',
    recordId: Object.values(fields).find(isRecord)?.id,
    parts: given?.map((part) => ({
      id: part.doorId ?? part.badgeId ?? part.action,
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
  const changed = isRecord(args.patch)
    ? Object.keys(args.patch).slice(0, 50).map(brief)
    : undefined;
  log.info(
    {
      audit: true,
      subject: caller?.subject ?? null,
      mutation,
      target: targetOf(args),
      changed,
      ...result,
    },
    'audit',
  );
}
