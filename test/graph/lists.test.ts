import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { decodePageCursor, encodePageCursor } from '../../src/graph/paging.ts';
import { named, NO_CACHE } from '../support/calls.ts';
import { first, openStack, stack } from '../support/stack.ts';

let graph, site;
beforeAll(async () => {
  graph = await openStack({ site: { persons: 400, doors: 30 } });
  ({ site } = graph.pam);
  for (const [fname, lname] of [
    ['Zoë', 'Müller-Øster'],
    ['ŁUKASZ', 'Straße'],
    ['Đức', 'Nguyễn'],
    ['Siobhán', 'O’Hara'],
    ['明', '山田'],
  ]) {
    graph.pam.savePerson({ fname, lname, personId: `x-${fname}` });
  }
  await graph.data('{ persons { totalCount } }', {}, NO_CACHE);
});
afterAll(() => graph.close());

async function ids(list, filter) {
  const type = list[0].toUpperCase() + list.slice(1, -1);
  const { [list]: page } = await graph.data(
    `query ($filter: ${type}Filter) { ${list}(filter: $filter, first: 1000) { totalCount nodes { id } } }`,
    { filter },
  );
  expect(page.totalCount).toBe(page.nodes.length);
  return page.nodes.map(({ id }) => id).sort();
}
const idsIn = (map, keep) =>
  [...map]
    .filter(([id, record]) => keep(record, id))
    .map(([id]) => id)
    .sort();

describe('search', () => {
  test.each([
    ['zoe MULLER-oster', 'Müller-Øster'],
    ['strasse, lukasz', 'Straße'],
    ['duc nguyen', 'Nguyễn'],
    ['ĐỨC Nguye\u0302\u0303n', 'Nguyễn'],
    ["siobhan o'hara", 'O’Hara'],
    ['山田', '山田'],
  ])('for %s finds %s', async (search, lastName) => {
    expect(await ids('persons', { search })).toEqual(
      idsIn(site.persons, ({ lname, personId }) => lname === lastName && personId.startsWith('x-')),
    );
  });

  test('agrees with a scan, for any part of any name or id', async () => {
    const plain = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
    const textOf = ({ fname, lname, personId }) => plain(`${fname} ${lname} ${personId}`);
    const simple = [...site.persons.values()].filter((person) => /^[ -~]+$/.test(textOf(person)));
    const isSimple = (id) => simple.includes(site.persons.get(id));
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...simple),
        fc.nat(12),
        fc.integer({ min: 1, max: 9 }),
        async (person, start, length) => {
          const search = textOf(person).slice(start, start + length);
          const expected = idsIn(site.persons, (other) =>
            search.split(' ').every((term) => textOf(other).includes(term)),
          );
          expect((await ids('persons', { search: search.toUpperCase() })).filter(isSimple)).toEqual(
            expected.filter(isSimple),
          );
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });
});

test('each filter keeps exactly the records that it names', async () => {
  const [{ organizationId, departmentId }] = site.persons.values();
  const expiry = first(site.badges).expDate;
  const floor = first(site.locations, ({ name }) => name.endsWith('Floor 2'));
  const labs = named(site.doorGroups, 'Labs');
  const cases = [
    ['persons', { status: 'active' }, (p) => p.statusId === 'ACTIVE'],
    ['persons', { type: 'Employee - Full Time' }, (p) => p.typeId === 'EMPLOYEE_FULL_TIME'],
    ['persons', { organizationId, departmentId }, (p) => p.departmentId === departmentId],
    [
      'persons',
      { updatedSince: new Date(Date.now() - 600_000).toISOString() },
      (p) => p.personId.startsWith('x-'),
    ],
    [
      'badges',
      { validity: 'VX.ACTIVE', type: 'Standard' },
      (b) => b.validityType === 'VX.ACTIVE' && b.type === 'VX.STANDARD',
    ],
    ['badges', { expiresBefore: new Date(expiry).toISOString() }, (b) => b.expDate < expiry],
    ['badges', { assigned: false }, (_, id) => !site.holders.has(id)],
    ['badges', { assigned: true }, (_, id) => site.holders.has(id)],
    [
      'badges',
      { minCardNumber: 200010, maxCardNumber: '200020' },
      (b) => b.cardNumber >= 200010 && b.cardNumber <= 200020,
    ],
    ['doors', { search: 'STAIR' }, (d) => d.name.includes('Stairwell')],
    ['doors', { locationId: floor.unid }, (d) => d.location === floor.name],
    ['doors', { groupId: labs.unid }, (_, id) => labs.doorIds.includes(id)],
    ['devices', { types: ['GW.LOCK', 'GW.REX'] }, (d) => /LOCK|REX/.test(d.type)],
  ];
  for (const [list, filter, keep] of cases) {
    const expected = idsIn(site[list], keep);
    expect(expected.length, JSON.stringify(filter)).toBeGreaterThan(0);
    expect(expected.length, JSON.stringify(filter)).toBeLessThan(site[list].size);
    expect(await ids(list, filter), JSON.stringify(filter)).toEqual(expected);
  }
  expect(await graph.error('{ doors(filter: { groupId: "none" }) { totalCount } }')).toMatchObject({
    code: 'NOT_FOUND',
    field: 'filter.groupId',
  });
});

describe('paging', () => {
  test.each(['persons', 'badges', 'doors', 'devices', 'cameras'])(
    'through %s gives each record once, in order',
    async (list) => {
      const query = `query ($after: String, $first: Int) { ${list}(first: $first, after: $after) { edges { cursor node { id } } pageInfo { hasNextPage hasPreviousPage endCursor } } }`;
      const whole = (await graph.data(query, { first: 1000 }))[list].edges;
      const paged = [];
      for (let after = null, more = true; more;) {
        const { edges, pageInfo } = (
          await graph.data(query, { first: Math.ceil(whole.length / 7), after })
        )[list];
        expect(pageInfo).toMatchObject({
          hasPreviousPage: after !== null,
          endCursor: edges.at(-1).cursor,
        });
        paged.push(...edges);
        ({ endCursor: after, hasNextPage: more } = pageInfo);
      }
      expect(paged).toEqual(whole);
    },
  );

  test('badges are in numeric order', async () => {
    const cards = (
      await graph.data('{ badges(first: 1000) { nodes { cardNumber } } }')
    ).badges.nodes.map(({ cardNumber }) => BigInt(cardNumber));
    expect(cards).toEqual(
      [...site.badges.values()]
        .map(({ cardNumber }) => BigInt(cardNumber))
        .sort((a, b) => (a < b ? -1 : 1)),
    );
  });

  test('a cursor holds its place when its own record is deleted and others are added before it', async () => {
    const { pam, data } = await stack();
    const query =
      'query ($after: String) { persons(first: 10, after: $after) { nodes { id } pageInfo { endCursor } } }';
    const { nodes, pageInfo } = (await data(query)).persons;
    const next = await data(query, { after: pageInfo.endCursor });
    pam.deletePerson(nodes.at(-1).id);
    pam.savePerson({ fname: 'A', lname: 'Aaa' });
    pam.savePerson({ fname: 'B', lname: 'Aaa' });
    expect(await data(query, { after: pageInfo.endCursor }, NO_CACHE)).toEqual(next);
  });

  test('a cursor in format p1 opens', async () => {
    const after = 'cDF8YmFkZ2V8MXkycDBpajMyaWlxMH4';
    expect(decodePageCursor('badge', after)).toBe('1y2p0ij32iiq0~');
    expect(
      await graph.data(
        'query ($after: String) { badges(first: 1, after: $after) { nodes { cardNumber } } }',
        { after },
      ),
    ).toEqual({ badges: { nodes: [{ cardNumber: '200009' }] } });
    const person = Buffer.from('p1|person|yzz\0a\0id').toString('base64url');
    const { persons } = await graph.data(
      'query ($person: String) { persons(after: $person) { nodes { lastName } } }',
      { person },
    );
    expect(persons.nodes.map(({ lastName }) => lastName)).toContain('山田');
    expect(persons.nodes.filter(({ lastName }) => /^[A-Y]/.test(lastName))).toEqual([]);
  });

  test('a cursor of another list, or a negative size, is refused by name', async () => {
    const { doors } = await graph.data(
      '{ doors(first: 0) { nodes { id } pageInfo { hasNextPage } } }',
    );
    expect(doors).toEqual({ nodes: [], pageInfo: { hasNextPage: true } });
    expect(
      await graph.error(`{ persons(after: "${encodePageCursor('door', 'a')}") { totalCount } }`),
    ).toMatchObject({ code: 'BAD_USER_INPUT', field: 'after' });
    expect(await graph.error('{ persons(first: -1) { totalCount } }')).toMatchObject({
      code: 'BAD_USER_INPUT',
      field: 'first',
    });
  });

  test('any text is either a cursor that we could have made or BAD_USER_INPUT', () => {
    const near = fc
      .tuple(fc.constantFrom('p1|person|', 'p1|event|', 'p2|person|', 'p1|', ''), fc.uint8Array())
      .map(([head, tail]) => Buffer.concat([Buffer.from(head), tail]).toString('base64url'));
    fc.assert(
      fc.property(
        fc.constantFrom('person', 'event'),
        fc.oneof(fc.string({ unit: 'binary' }), near),
        (kind, cursor) => {
          let key;
          try {
            key = decodePageCursor(kind, cursor);
          } catch (error) {
            expect(error.code).toBe('BAD_USER_INPUT');
            return;
          }
          expect(encodePageCursor(kind, key)).toBe(cursor);
        },
      ),
      { seed: 2, numRuns: 2000 },
    );
  });
});
