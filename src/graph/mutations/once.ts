import type { Context } from '../context.ts';

/** Runs a mutation at most once for the caller's idempotency key, if it gave one. */
export function once(
  { services, caller }: Context,
  mutation: string,
  { idempotencyKey, ...args }: { idempotencyKey?: string | null },
  run: () => Promise<string>,
): Promise<string> {
  return services.idempotency.once(
    { caller: caller.subject, key: idempotencyKey, request: [mutation, args] },
    run,
  );
}
