// Compiled and run by install-check in a user's project: each export works, with its types.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { ERROR_CODES, SCOPES, SettingsError, startSubgraph, subgraphSdl } from 'pam-subgraph';
import { startSimulator, type Simulator } from 'pam-subgraph/simulator';

const sdl = readFileSync(new URL(import.meta.resolve('pam-subgraph/schema.graphql')), 'utf8');
assert.equal(subgraphSdl(), sdl);
assert.ok(SCOPES.includes('pam:doors:command') && ERROR_CODES.includes('PAM_UNAVAILABLE'));
await assert.rejects(startSubgraph({}), SettingsError);
// @ts-expect-error If the types were lost, this would compile.
await assert.rejects(startSimulator({ persons: 'many' }));

const simulator: Simulator = await startSimulator({ persons: 5, doors: 3, history: 0 });
const subgraph = await startSubgraph({
  PAM_URL: simulator.url,
  PAM_USERNAME: simulator.username,
  PAM_PASSWORD: simulator.password,
  AUTH_MODE: 'none',
  PORT: '0',
  LOG_LEVEL: 'error',
});
const reply = await fetch(subgraph.url, {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ query: '{ doors { totalCount } }' }),
});
assert.deepEqual(await reply.json(), { data: { doors: { totalCount: 3 } } });
await subgraph.close();
await simulator.close();
console.log('The exports work.');
