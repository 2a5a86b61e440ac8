import { describe, expect, test } from 'vitest';
import type { PamClient, wire } from '../../src/pam/index.ts';
import { ALL_CARDS, byName, ids, must, outcome, start } from './harness.ts';

const update = (pam: PamClient, badge: wire.Badge, assign = true, personUnid?: string) =>
  pam.call('updateBadge', { badge: { badges: [badge] }, personUnid, assign });

describe('reading', () => {
  test('a badge is found by its number and by its holder, and the holder by it', async () => {
    const { pam, person, badge } = await start();
    const { cardNumber, badgeId } = badge;
    expect(await pam.call('getBadgeByCardNum', { cardNumber })).toEqual({ badge });
    const { badgeList } = await pam.call('getAllBadgesByPerson', { personId: person.unid });
    expect(badgeList?.badges).toEqual([badge, expect.anything()]);
    for (const ref of [{ badgeId }, { cardNumber }]) {
      const { personInfo } = await pam.call('getPersonInfoByBadge', { badge: ref });
      expect(personInfo?.unid).toBe(person.unid);
    }
  });

  test('lookups follow direct changes to the Maps', async () => {
    const { pam, site, person, badge } = await start();
    site.badges.set(badge.badgeId, { ...badge, cardNumber: '5' });
    site.holders.clear();
    expect(await pam.call('getBadgeByCardNum', { cardNumber: badge.cardNumber })).toEqual({});
    const moved = await pam.call('getBadgeByCardNum', { cardNumber: '5' });
    expect(moved.badge?.badgeId).toBe(badge.badgeId);
    const held = await pam.call('getAllBadgesByPerson', { personId: person.unid });
    expect(held).toEqual({ badgeList: {} });
  });

  test('references are filtered by an exact range, by type, validity and assignment', async () => {
    const { simulator, pam, site } = await start();
    const [low, high] = ['9223372036854775805', '9223372036854775806'];
    const pass = simulator.saveBadge({ cardNumber: low, type: 'VX.VISITOR' });
    const lost = simulator.saveBadge({ cardNumber: high, validityType: 'VX.LOST' });
    const refs = async (filter: object) =>
      ids((await pam.call('getAllBadgeRefs', { ...ALL_CARDS, ...filter })).badgeRef);
    expect(await refs({})).toEqual([...site.badges.keys()]);
    expect(await refs({ beginCardNumber: high, endCardNumber: high })).toEqual([lost.badgeId]);
    expect(await refs({ badgeTypeId: 'Visitor' })).toEqual([pass.badgeId]);
    expect(await refs({ beginCardNumber: low, validityTypeId: 'VX.LOST' })).toEqual([lost.badgeId]);
    expect(await refs({ onlyUnassigned: true })).toHaveLength(3);
    expect(await outcome(refs({ badgeTypeId: 'Gold' }))).toBe('INVALID_METHOD_PARAM');
    expect(await outcome(refs({ validityTypeId: 'Gold' }))).toBe('INVALID_METHOD_PARAM');
    simulator.deleteBadge(pass.badgeId);
    expect(await refs({ beginCardNumber: low })).toEqual([lost.badgeId]);
  });

  test('the holder of an unassigned badge is nobody or, by a quirk, a fault', async () => {
    const { simulator, pam } = await start();
    const badge = simulator.saveBadge();
    expect(await pam.call('getPersonInfoByBadge', { badge })).toEqual({});
    simulator.quirks.unassignedBadgeFaults = true;
    expect(await outcome(pam.call('getPersonInfoByBadge', { badge }))).toBe('INVALID_METHOD_PARAM');
  });

  test('by a quirk PINs are hidden, so that sending a badge back erases its PIN', async () => {
    const { pam, site, person, badge } = await start({ quirks: { hidesPins: true } });
    const single = await pam.call('getBadgeByCardNum', { cardNumber: badge.cardNumber });
    const held = await pam.call('getAllBadgesByPerson', { personId: person.unid });
    const all = await pam.call('getAllUpdatedBadges', { begTime: 0 });
    expect(JSON.stringify([single, held, all])).not.toContain('"pin"');
    expect(site.badges.get(badge.badgeId)?.pin).toMatch(/^\d{6}$/);
    await update(pam, must(single.badge));
    expect(site.badges.get(badge.badgeId)?.pin).toBeUndefined();
  });
});

describe('updateBadge', () => {
  test('replaces everything but the holder', async () => {
    const { simulator, pam, site, person, badge } = await start();
    const { badgeId, cardNumber } = badge;
    simulator.addUnmodelledXml(badge, { attributes: { issue: '2' } });
    await update(pam, { badgeId, cardNumber });
    expect(site.badges.get(badgeId)).toEqual({ badgeId, cardNumber });
    expect(site.holders.get(badgeId)).toBe(person.unid);
  });

  test('keeps an extension of a kind that nobody models', async () => {
    const { simulator, pam, badge } = await start();
    const { cardNumber, badgeId } = simulator.saveBadge();
    const extension = `<extensions xmlns:x="http://www.w3.org/2001/XMLSchema-instance"
      xmlns:v="urn:vendor" x:type="v:Iris"><eye>left</eye></extensions>`;
    simulator.addUnmodelledXml({ badgeId }, { elements: [extension] });
    const live = await pam.call('getBadgeByCardNum', { cardNumber }, { verbatim: true });
    await update(pam, {
      ...live.badge,
      extensions: [...must(live.badge?.extensions), ...must(badge.extensions)],
    });
    expect(simulator.xmlOf({ badgeId })).toMatch(/:Iris"><eye>left<\/eye>.*gwBadge/);
  });

  test('moves the badge, or takes it away', async () => {
    const { simulator, pam, site, badge } = await start();
    const { unid } = simulator.savePerson();
    await update(pam, badge, true, unid);
    expect(site.holders.get(badge.badgeId)).toBe(unid);
    await update(pam, badge, false, unid);
    expect(site.holders.has(badge.badgeId)).toBe(false);
  });

  test.for([
    ['names', 'Visitors'],
    ['ids', 'Dock Crew'],
  ] as const)('knows levels by their %s, and drops the rest', async ([updateBadgeLevels, kept]) => {
    const { pam, site, badge } = await start({ quirks: { updateBadgeLevels } });
    const accessLevels = ['Visitors', byName(site.accessLevels, 'Dock Crew').unid, 'Nonsense'];
    await update(pam, { ...badge, accessLevels });
    const { unid } = byName(site.accessLevels, kept);
    expect(site.badges.get(badge.badgeId)?.accessLevels).toEqual([unid]);
  });

  test('refuses what is unknown or taken, and then changes nothing', async () => {
    const { simulator, pam, site, badge } = await start();
    const { cardNumber } = simulator.saveBadge();
    const badges = [{ ...badge, useCount: 1 }, { badgeId: 'x' }];
    const outcomes = await Promise.all(
      [
        pam.call('updateBadge', { badge: { badges }, assign: false }),
        update(pam, badge, true, 'nobody'),
        update(pam, { ...badge, cardNumber }),
        update(pam, { ...badge, validityType: 'Active' }),
      ].map(outcome),
    );
    expect(outcomes.join()).toMatch(/^(INVALID_METHOD_PARAM,){2}(INVALID_BADGE_PROPERTY,?){2}$/);
    expect(site.badges.get(badge.badgeId)).toBe(badge);
  });

  test.for([true, false])('reassignMarksUpdated: %s', async (reassignMarksUpdated) => {
    const quirks = { reassignMarksUpdated, updateBadgeLevels: 'ids' } as const;
    const { simulator, pam, site, person, badge } = await start({ quirks });
    const begTime = simulator.now();
    const [, second, third] = site.badges.keys();
    await update(pam, badge, false);
    simulator.saveBadge({ badgeId: second }, person.unid);
    simulator.saveBadge({ badgeId: third, useCount: 1 }, null);
    const { badgeList } = await pam.call('getAllUpdatedBadges', { begTime });
    expect(badgeList?.badges?.map(({ badgeId }) => badgeId)).toEqual(
      reassignMarksUpdated ? [badge.badgeId, second, third] : [third],
    );
  });
});

describe('enrollBadge', () => {
  test('overwrites the person with that personId', async () => {
    const { pam, site, person } = await start();
    const { personId, unid } = person;
    const badges = [{ cardNumber: '1', accessLevels: ['Visitors'] }];
    const request = { person: { personId }, templateName: 'Day Pass', badge: { badges } };
    expect(await pam.call('enrollBadge', request)).toEqual({ personId });
    expect(site.persons.get(unid)).toEqual({ unid, personId });
    const badge = must((await pam.call('getBadgeByCardNum', { cardNumber: '1' })).badge);
    expect(badge.type).toBe('VX.VISITOR');
    expect(badge.accessLevels).toEqual([byName(site.accessLevels, 'Visitors').unid]);
    expect(site.holders.get(must(badge.badgeId))).toBe(unid);
  });

  test('creates a new person, but only with new cards', async () => {
    const { pam, site, badge } = await start();
    const enroll = (...numbers: string[]) => {
      const badges = numbers.map((cardNumber) => ({ cardNumber }));
      return outcome(pam.call('enrollBadge', { person: { personId: '01' }, badge: { badges } }));
    };
    expect(await enroll('1', badge.cardNumber)).toBe('INVALID_BADGE_PROPERTY');
    expect(await enroll('1', '1')).toBe('INVALID_BADGE_PROPERTY');
    expect([site.persons.size, site.badges.size]).toEqual([20, 30]);
    expect(await enroll('1', '2')).toBe('ok');
    expect([site.persons.size, site.badges.size]).toEqual([21, 32]);
  });
});

test('assignAccessLevel replaces the levels by id, and they are read back by name', async () => {
  const { simulator, pam, site } = await start();
  const personUnid = simulator.savePerson().unid;
  const accessLevels = [byName(site.accessLevels, 'Dock Crew').unid];
  const { badgeId } = simulator.saveBadge({ accessLevels, pin: '1234' }, personUnid);
  const accessLevel = [byName(site.accessLevels, 'Visitors').unid];
  const assign = (changes: object) =>
    outcome(pam.call('assignAccessLevel', { personUnid, badgeId, accessLevel, ...changes }));
  expect(await assign({ accessLevel: ['Visitors'] })).toBe('INVALID_METHOD_PARAM');
  expect(await assign({ personUnid: 'x' })).toBe('INVALID_METHOD_PARAM');
  expect(await assign({})).toBe('ok');
  const levels = await pam.call('getAccessLevelByPerson', { personUnid });
  expect(levels).toEqual({ accessLevels: ['Visitors'] });
  expect(site.badges.get(badgeId)?.pin).toBe('1234');
});
