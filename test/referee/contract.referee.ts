import { readFileSync } from 'node:fs';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { diff } from '@graphql-inspector/core';
import { parse } from 'graphql';
import { expect, test } from 'vitest';
import { createSchema } from '../../src/graph/index.ts';
import { sharedPath } from './shared.ts';

const contract = readFileSync(sharedPath('../contract.graphql'), 'utf8');
const breaks = async (sdl) =>
  (await diff(buildSubgraphSchema({ typeDefs: parse(sdl) }), createSchema()))
    .filter(
      ({ criticality, type }) =>
        criticality.level === 'BREAKING' || /REMOVED|DEFAULT_CHANGED/.test(type),
    )
    .map(({ message }) => message);

test('the schema is a superset of the contract', async () => {
  expect(await breaks(contract)).toEqual([]);
});

test('a field that only the contract had would be noticed', async () => {
  expect(await breaks(`${contract}\nextend type Door { colour: String }`)).toHaveLength(1);
});
