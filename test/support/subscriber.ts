import { vi } from 'vitest';

/** Subscribes on a graphql-ws client, and collects what arrives. */
export async function subscribeOn(client, query, variables = {}) {
  const subscriber = {
    /** Whole results, with their errors. */
    results: [],
    /** The one root field of each result. */
    notices: [],
    /** GraphQL errors, or the socket's close event. */
    failure: undefined,
    stop: () => undefined,
    /** Waits for that many notices, and returns all so far. */
    async take(count) {
      await vi.waitUntil(() => subscriber.notices.length >= count || subscriber.failure, {
        timeout: 30_000,
        interval: 5,
      });
      if (subscriber.notices.length < count)
        throw new Error(JSON.stringify(subscriber.failure.reason ?? subscriber.failure));
      return subscriber.notices;
    },
    failed: () => vi.waitUntil(() => subscriber.failure, { timeout: 30_000, interval: 5 }),
  };
  subscriber.stop = client.subscribe(
    { query, variables },
    {
      next(result) {
        subscriber.results.push(result);
        subscriber.notices.push(Object.values(result.data ?? {})[0]);
      },
      error: (error) => (subscriber.failure = error),
      complete: () => undefined,
    },
  );
  // Messages are taken in order, so the reply to a later one shows that the subscription has begun.
  await client
    .iterate({ query: '{ __typename }' })
    .next()
    .catch(() => undefined);
  return subscriber;
}
