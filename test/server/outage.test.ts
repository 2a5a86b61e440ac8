import { expect, test } from 'vitest';
import { startSimulator } from '../../src/simulator/index.ts';
import { NESTED_QUERY, NO_CACHE } from '../support/calls.ts';
import { first, forTest, openSubgraph, stack, until } from '../support/stack.ts';

const settings = { SYNC_INTERVAL_MS: 40 };
const statusOf = async ({ url }, path) => (await fetch(new URL(path, url))).status;

test('it starts while PAM is down, and recovers alone', async () => {
  const pam = await forTest(startSimulator({ persons: 20, doors: 5, history: 0 }));
  pam.setReachable(false);
  const graph = await forTest(openSubgraph(pam, settings, { wait: false }));
  expect([await statusOf(graph, '/healthz'), await statusOf(graph, '/readyz')]).toEqual([200, 503]);
  expect((await graph.error('{ persons { totalCount } }')).code).toBe('PAM_UNAVAILABLE');
  await expect.poll(graph.status).toMatchObject({ pam: 'DOWN', feed: 'DOWN' });

  pam.setReachable(true);
  await expect
    .poll(graph.status)
    .toMatchObject({ ready: true, pam: 'UP', feed: 'LIVE', persons: 20, holdersPending: 0 });
  expect(await statusOf(graph, '/readyz')).toBe(200);
  await expect.poll(() => graph.logs.map(({ msg }) => msg)).toContain('The site is loaded');
  expect(graph.logs.filter(({ msg }) => msg === 'Reading persons failed')).toHaveLength(1);
});

test('while PAM is down the mirror answers, marked stale, and the rest fails', async () => {
  const graph = await stack({ settings });
  const { pam, post } = graph;
  const before = await post(NESTED_QUERY);
  expect(before.extensions).toBeUndefined();
  pam.setReachable(false);
  await until(async () => (await post(NESTED_QUERY)).extensions);
  expect(await post(NESTED_QUERY)).toEqual({
    ...before,
    extensions: { stale: { asOf: expect.stringMatching(/Z$/) } },
  });
  expect(await graph.status()).toMatchObject({ ready: true, stale: true });

  await expect.poll(graph.status).toMatchObject({ pam: 'DOWN' });
  const doorId = first(pam.site.doors).unid;
  for (const query of [
    `{ door(id: "${doorId}") { mode } }`,
    '{ events { nodes { id } } }',
    `mutation { grantDoorAccess(doorId: "${doorId}") { doorId } }`,
  ]) {
    expect((await graph.error(query)).code, query).toBe('PAM_UNAVAILABLE');
  }
  expect((await graph.error(NESTED_QUERY, {}, NO_CACHE)).code).toBe('PAM_UNAVAILABLE');

  pam.setReachable(true);
  await expect.poll(() => post(NESTED_QUERY)).toEqual(before);
});

test('past MAX_STALE_MS the mirror is no longer served', async () => {
  const graph = await stack({ settings: { ...settings, MAX_STALE_MS: 200 } });
  graph.pam.setReachable(false);
  for (const query of ['{ persons { totalCount } }', '{ doors { totalCount } }']) {
    await expect
      .poll(async () => (await graph.post(query)).errors?.[0].extensions.code)
      .toBe('PAM_UNAVAILABLE');
  }
  expect(await statusOf(graph, '/readyz')).toBe(503);
});

test('a wrong password is tried once, whatever asks for PAM', async () => {
  const graph = await stack({ settings: { ...settings, PAM_PASSWORD: 'wrong' }, wait: false });
  for (let count = 0; count < 20; count++)
    expect((await graph.error('{ persons { totalCount } }')).code).toBe('AUTHENTICATION_FAILED');
  expect(graph.pam.calls.authenticateUser).toBe(1);
});

test('metrics count SOAP calls and subscribers, and show the ages of the mirror and the feed', async () => {
  const graph = await stack();
  await graph.subscribe('subscription { alarms { cursor } }');
  graph.pam.failNext('getDoorMode', 'COMMAND_FAILURE');
  await graph.post('{ doors(first: 3) { nodes { mode } } }');
  const lines = (await (await fetch(new URL('/metrics', graph.url))).text()).split('\n');
  expect(lines).toEqual(
    expect.arrayContaining([
      'pam_subgraph_soap_calls_total{operation="getDoorMode",outcome="ok"} 2',
      'pam_subgraph_soap_calls_total{operation="getDoorMode",outcome="COMMAND_FAILURE"} 1',
      'pam_subgraph_subscribers 1',
      'pam_subgraph_feed_state{state="LIVE"} 1',
      expect.stringMatching(/^pam_subgraph_mirror_age_seconds\{list="persons"\} \d/),
      expect.stringMatching(/^pam_subgraph_feed_lag_seconds \d/),
    ]),
  );
});

test('the progress of a slow load is logged', async () => {
  const pam = await forTest(startSimulator({ persons: 20, doors: 5, history: 0 }));
  pam.failNext('getAllUpdatedBadges', 'hang');
  const { logs } = await forTest(openSubgraph(pam, {}, { wait: false }));
  await expect
    .poll(() => logs.find(({ msg }) => msg === 'Loading the site'))
    .toMatchObject({ waitingFor: ['badges'], persons: 20 });
});
