import { expect, test } from 'vitest';
import { ids, must, outcome, start } from './harness.ts';

test('each read gives its own part of a person', async () => {
  const { pam, person } = await start();
  const { picture, customextension, ...summary } = person;
  const { unid, personId, fname, lname } = person;
  expect([picture, customextension]).not.toContain(undefined);
  const all = await pam.call('getAllPerson', {});
  expect(all.persons?.person?.[0]).toEqual({ unid, personId, fname, lname });
  const updated = await pam.call('getAllUpdatedPersonnels', { begTime: 0 });
  expect(updated.personInfoList?.pinfo?.[0]).toEqual(summary);
  const one = { personId: unid };
  expect(await pam.call('getPersonInfoByPersonId', one)).toEqual({ personInfo: person });
  expect(await pam.call('getCustomFieldsByPersonnel', one)).toEqual({
    personInfo: { customextension },
  });
});

test('a lookup takes the unid, and an unknown one is empty or, by a quirk, a fault', async () => {
  const { simulator, pam, person } = await start();
  const lookUp = () => pam.call('getPersonInfoByPersonId', { personId: must(person.personId) });
  expect(await lookUp()).toEqual({});
  simulator.quirks.missingRecordFaults = true;
  expect(await outcome(lookUp())).toBe('INVALID_METHOD_PARAM');
});

test('types are listed in one spelling and stored in another', async () => {
  const { pam, site } = await start();
  const fullTime = [...site.persons.values()].filter((p) => p.typeId === 'EMPLOYEE_FULL_TIME');
  expect((await pam.call('getAllPersonTypeIds', {})).personType).toContain('Employee - Full Time');
  for (const typeId of ['EMPLOYEE_FULL_TIME', 'Employee - Full Time']) {
    const { persons } = await pam.call('getAllPersonByType', { typeId });
    expect(ids(persons?.person)).toEqual(ids(fullTime));
  }
});

test('enrolment returns the readable id, and refuses one that is taken', async () => {
  const { pam, site } = await start();
  const pinfo = { personId: '007', lname: 'Ash & "Oak"' };
  expect(await pam.call('enrollPerson', { pinfo })).toEqual({ personId: '007' });
  expect([...site.persons.values()].at(-1)).toEqual({ ...pinfo, unid: expect.any(String) });
  expect(await outcome(pam.call('enrollPerson', { pinfo }))).toBe('INVALID_PERSON_PROPERTY');
});

test.for([
  { personId: undefined },
  { statusId: 'ASLEEP' },
  { organizationId: 'x' },
  { departmentId: 'x' },
])('enrolment refuses %o', async (bad) => {
  const { pam } = await start();
  const enrolment = pam.call('enrollPerson', { pinfo: { personId: '1', ...bad } });
  expect(await outcome(enrolment)).toBe('INVALID_PERSON_PROPERTY');
});

test('an update replaces everything, and needs a person who exists', async () => {
  const { pam, site, person } = await start();
  const pinfo = { unid: person.unid, lname: 'Only' };
  await pam.call('updatePerson', { pinfo });
  expect(site.persons.get(person.unid)).toEqual(pinfo);
  const update = pam.call('updatePerson', { pinfo: { unid: 'x' } });
  expect(await outcome(update)).toBe('INVALID_METHOD_PARAM');
});

test('the updated list has changes and additions, and no sign of a deletion', async () => {
  const { simulator, pam, site, person, badge } = await start();
  const begTime = simulator.now();
  const other = must([...site.persons.values()][1]);
  expect(simulator.savePerson({ unid: other.unid, lname: 'New' })).toEqual({
    ...other,
    lname: 'New',
  });
  const added = simulator.savePerson({ fname: 'Ada' });
  simulator.savePerson({ personId: person.personId });
  simulator.deletePerson(person.unid);
  const { personInfoList } = await pam.call('getAllUpdatedPersonnels', { begTime });
  expect(ids(personInfoList?.pinfo)).toEqual([other.unid, added.unid]);
  expect([site.badges.has(badge.badgeId), site.holders.has(badge.badgeId)]).toEqual([true, false]);
});

test('by a quirk, the updated lists omit some records until they are modified', async () => {
  const { simulator, pam, site } = await start({ quirks: { updatedSinceZeroIsComplete: false } });
  const missing = async () => {
    const { personInfoList } = await pam.call('getAllUpdatedPersonnels', { begTime: 0 });
    return [...site.persons.keys()].filter((id) => !ids(personInfoList?.pinfo).includes(id));
  };
  const [unid, ...others] = await missing();
  simulator.savePerson({ unid: must(unid) });
  expect(await missing()).toEqual(others);
  const { badgeList } = await pam.call('getAllUpdatedBadges', { begTime: 0 });
  expect(badgeList?.badges).toHaveLength(27);
});

test('unmodelled XML is in single reads only, and lasts only if it is sent back', async () => {
  const { simulator, pam, person } = await start();
  simulator.addUnmodelledXml(person, { attributes: { nick: 'Al' }, elements: { phone: '555' } });
  simulator.addUnmodelledXml(person, { elements: ['<car plate="X"><bay>4</bay></car>'] });
  const unknown: string[] = [];
  const onUnknown = (path: string) => unknown.push(path);
  await pam.call('getAllUpdatedPersonnels', { begTime: 0 }, { onUnknown });
  expect(unknown).toEqual([]);

  const read = (verbatim: boolean) =>
    pam.call('getPersonInfoByPersonId', { personId: person.unid }, { verbatim });
  await pam.call('updatePerson', { pinfo: { ...(await read(true)).personInfo, lname: 'Kept' } });
  simulator.savePerson({ unid: person.unid, fname: 'Also' }).statusId = 'RETIRED';
  const kept = ['nick="Al"', '<phone>555</phone>', '<car plate="X"><bay>4</bay></car>'];
  for (const part of [...kept, 'lname="Kept"', 'fname="Also"', 'RETIRED', '<picture>']) {
    expect(simulator.xmlOf(person)).toContain(part);
  }

  await pam.call('updatePerson', { pinfo: must((await read(false)).personInfo) });
  expect(simulator.xmlOf(person)).not.toMatch(/nick|phone|plate/);
});
