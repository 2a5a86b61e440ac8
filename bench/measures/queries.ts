import { setTimeout as sleep } from 'node:timers/promises';
import { medians, query, rate, sameAnswer, timed } from '../load.ts';
import { SECRET, start } from '../processes.ts';
import { figures, row } from '../rows.ts';

export const NESTED = {
  query:
    '{ persons(first: 100) { nodes { badges { accessLevels { doors { location { path } } } } } } }',
};
const SECONDS = 2;
/** Rates swing widely on a shared machine, so they get more rounds. */
const RATE_ROUNDS = 11;

export async function* queries({ pam, subgraph }) {
  const mercurius = await start('ceiling');
  const ceiling = await mercurius.call('serve', await pam.call('dump'));
  const textbook = await start('textbook', { ...pam, secret: SECRET });
  const warmed = async (operation) => {
    for (const url of [subgraph.url, ceiling]) await rate(url, operation, SECONDS);
    return {
      ours: () => rate(subgraph.url, operation, SECONDS),
      ceiling: () => rate(ceiling, operation, SECONDS),
    };
  };

  const size = await sameAnswer([subgraph.url, ceiling, textbook.url], NESTED);
  const { ours, ceiling: top } = await warmed(NESTED);
  const nested = await medians({ ours, ceiling: top }, RATE_ROUNDS);
  // By count, since one of its requests can outlast a round.
  const eight = () => Promise.all(Array.from({ length: 8 }, () => query(textbook.url, NESTED)));
  const beside = await medians({ ours, textbook: async () => 8000 / (await timed(eight)) }, 3);
  await textbook.stop();
  yield row(
    `Nested query (${size} KB), against textbook`,
    figures`${beside.ours} and ${beside.textbook} requests/s`,
    beside.ours / beside.textbook,
    '×',
    { must: 20 },
  );
  yield row(
    'Nested query, against ceiling',
    figures`${nested.ours} and ${nested.ceiling} requests/s`,
    nested.ours / nested.ceiling,
    '×',
    { must: 0.6, goal: 1 },
  );

  const { persons } = await query(subgraph.url, {
    query: '{ persons(first: 1000) { nodes { personId } } }',
  });
  const entities = {
    query:
      'query ($keys: [_Any!]!) { _entities(representations: $keys) { ... on Person { id firstName lastName status } } }',
    variables: { keys: persons.nodes.map(({ personId }) => ({ __typename: 'Person', personId })) },
  };
  await sameAnswer([subgraph.url, ceiling], entities);
  const rates = await medians(await warmed(entities), RATE_ROUNDS);
  await mercurius.stop();
  yield row(
    '`_entities` for 1,000 persons, against ceiling',
    figures`${rates.ours} and ${rates.ceiling} requests/s`,
    rates.ours / rates.ceiling,
    '×',
    { must: 0.6, goal: 1 },
  );

  // The background jobs go on all the while. One that falls in a window is not the request's doing.
  const during = await medians(
    {
      async calls() {
        const before = await pam.call('callCount');
        await query(subgraph.url, entities);
        return (await pam.call('callCount')) - before;
      },
    },
    51,
  );
  yield row(
    '`_entities`: SOAP calls during a request',
    'median of 51 requests',
    during.calls,
    'calls',
    { must: 0, atMost: true },
  );
}

/** A minute is one whole cycle of the background jobs. */
export async function* calls({ pam, subgraph }) {
  const inMinute = async (work) => {
    const before = await pam.call('callCount');
    const ms = await timed(work);
    return (((await pam.call('callCount')) - before) * 60_000) / ms;
  };
  const { idle, loaded } = await medians(
    {
      idle: () => inMinute(() => sleep(60_000)),
      loaded: () => inMinute(() => rate(subgraph.url, NESTED, 60)),
    },
    3,
  );
  yield row(
    'SOAP calls a minute, loaded against idle',
    figures`${loaded} and ${idle}`,
    Math.abs(loaded / idle - 1) * 100,
    '% apart',
    { must: 10, atMost: true },
  );
}
