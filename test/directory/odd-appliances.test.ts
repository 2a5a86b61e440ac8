import { expect, test } from 'vitest';
import { NO_CACHE } from '../support/calls.ts';
import { first, stack, until } from '../support/stack.ts';

const AUDIT = '{ doors { nodes { authorizedPersons { totalCount } } } }';
const settings = { SYNC_INTERVAL_MS: 40 };

test("a person's badges listed without levels or validity do not replace the whole records", async () => {
  const [{ data, services }, plain] = [await stack({ background: false }), await stack()];
  const { pam } = services.directory;
  const call = pam.call.bind(pam);
  pam.call = async (name, ...rest) => {
    const reply = await call(name, ...rest);
    if (name !== 'getAllBadgesByPerson') return reply;
    return {
      badgeList: {
        badges: reply.badgeList?.badges?.map(({ badgeId, cardNumber }) => ({
          badgeId,
          cardNumber,
        })),
      },
    };
  };
  const badges = '{ persons(first: 5) { nodes { badges { validity accessLevels { name } } } } }';
  await data(badges);
  expect(await data(AUDIT)).toEqual(await plain.data(AUDIT));
  expect(await data(badges, {}, NO_CACHE)).toEqual(await plain.data(badges));
  expect(await data(AUDIT)).toEqual(await plain.data(AUDIT));
});

test('a badge whose holder PAM will not name stays with the person who lists it', async () => {
  const { pam, data } = await stack({ settings });
  const before = await data(AUDIT);
  pam.failNext('getPersonInfoByBadge', 'INVALID_BADGE_PROPERTY', { times: 1e6 });
  for (const badgeId of pam.site.holders.keys()) pam.saveBadge({ badgeId });
  await until(() => pam.callCount('getPersonInfoByBadge') > 2 * pam.site.holders.size);
  expect(await data(AUDIT)).toEqual(before);
});

test('a negative card number is not taken for a deleted badge', async () => {
  const { pam, data } = await stack({ background: false });
  const { badgeId } = pam.saveBadge({ cardNumber: '-5' }, first(pam.site.persons).unid);
  expect(
    (await data('{ badges(first: 1) { nodes { id cardNumber } } }', {}, NO_CACHE)).badges.nodes,
  ).toEqual([{ id: badgeId, cardNumber: '-5' }]);
});

test('one record that PAM cannot serve does not fail the list, and is tried again', async () => {
  const { pam, data } = await stack({
    site: { quirks: { updatedSinceZeroIsComplete: false } },
    background: false,
  });
  pam.failNext('getPersonInfoByPersonId', 'DATA_ACCESS_EXCEPTION');
  const withoutStatus = async (options) =>
    (await data('{ persons { nodes { status } } }', {}, options)).persons.nodes.filter(
      ({ status }) => !status,
    );
  expect(await withoutStatus()).toHaveLength(1);
  expect(await withoutStatus(NO_CACHE)).toHaveLength(0);
});

test.each(['getAllUpdatedPersonnels', 'getAllPerson', 'getAllUpdatedBadges', 'getAllBadgeRefs'])(
  'a cut-off reply to %s is neither served in part nor taken for deletions',
  async (operation) => {
    const { pam, data, error } = await stack({ background: false });
    const counts = '{ persons { totalCount } badges { totalCount } }';
    const whole = {
      persons: { totalCount: pam.site.persons.size },
      badges: { totalCount: pam.site.badges.size },
    };
    for (const options of [undefined, NO_CACHE]) {
      const mend = pam.failNext(operation, 'cut-off', { times: Infinity });
      expect((await error(counts, {}, options)).code).toBe('PAM_UNAVAILABLE');
      mend();
      expect(await data(counts)).toEqual(whole);
    }
  },
);
