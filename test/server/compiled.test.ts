import { execute, parse } from 'graphql';
import { compileQuery, isCompiledQuery } from 'graphql-jit';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Context, createSchema, SCOPES } from '../../src/graph/index.ts';
import { NESTED_QUERY } from '../support/calls.ts';
import { openStack } from '../support/stack.ts';

const schema = createSchema();
let graph;
beforeAll(async () => (graph = await openStack()));
afterAll(() => graph.close());

const OPERATIONS = [
  [NESTED_QUERY],
  [
    'query ($filter: PersonFilter = { search: "a" }, $n: Int = 3) { persons(filter: $filter, first: $n) { edges { cursor node { lastName } } } }',
  ],
  [
    'query ($text: String, $n: Int) { persons(filter: { search: $text, status: "ACTIVE" }, first: $n) { totalCount nodes { id } } }',
  ],
  ['query ($n: Int) { persons(filter: null, first: $n) { nodes { id } } }', { n: null }],
  [
    'query ($on: Boolean!) { locations { id @skip(if: $on) ... @include(if: $on) { path } ...f } } fragment f on Location { name @skip(if: $on) }',
    { on: true },
  ],
  [
    'query ($card: CardNumber, $at: DateTime) { badge(cardNumber: $card) { expiresAt } schedules { permits(at: $at) } }',
    { card: 200001, at: '2031-01-06T09:00:00-08:00' },
  ],
  [
    '{ badges(filter: { expiresBefore: "2028-01-01T00:00:00+01:00", minCardNumber: 200005 }) { totalCount } }',
  ],
  ['{ timeEntries { __typename name ... on Holiday { startDate } ... on WorkWeek { days } } }'],
  [
    'query ($type: String!) { devices(filter: { types: [$type, "GW.LOCK"] }) { totalCount } }',
    { type: 'GW.REX' },
  ],
  [
    'query ($type: [String!]) { devices(filter: { types: $type }) { totalCount } }',
    { type: 'GW.REX' },
  ],
  [
    '{ constructor: apiVersion __proto__: apiVersion toString: doors(filter: { search: "\\" + process.exit() + `${1}` \\u2028" }) { totalCount } }',
  ],
  [
    'query ($constructor: String, $toString: Int) { persons(first: $toString, after: $constructor) { totalCount } }',
  ],
];

test.each(OPERATIONS)(
  'the compiled executor answers as graphql does: %s',
  async (query, variableValues = {}) => {
    const document = parse(query);
    const contextValue = new Context(
      graph.services,
      { subject: 'tester', scopes: new Set(SCOPES) },
      false,
    );
    const expected = await execute({ schema, document, contextValue, variableValues });
    expect(expected.errors).toBeUndefined();
    expect(isCompiledQuery(compileQuery(schema, document))).toBe(true);
    expect(await graph.data(query, variableValues)).toEqual(
      JSON.parse(JSON.stringify(expected.data)),
    );
  },
);
