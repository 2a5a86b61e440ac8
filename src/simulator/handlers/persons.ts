import type { wire } from '../../pam/index.ts';
import type { Appliance } from '../appliance.ts';
import { existing, Fault } from '../fault.ts';
import type { SitePerson } from '../state/site.ts';
import { PERSON_STATUSES, PERSON_TYPES, recordSpelling } from '../vocabulary.ts';
import { lookedUp, type Handlers } from './handler.ts';

const thin = ({ unid, personId, fname, lname }: wire.Person): wire.Person => ({
  unid,
  personId,
  fname,
  lname,
});

/** All but the picture and the custom fields. */
export const summary = ({ picture, customextension, ...rest }: wire.Person): wire.Person => rest;

/** The record that is to replace `old`, or to be a new person. It keeps nothing but the unid. */
export function checkedPerson(
  { site, newId }: Appliance,
  person: wire.Person,
  old?: SitePerson,
): SitePerson {
  const check = (field: keyof wire.Person & `${string}Id`, valid: (id: string) => boolean) => {
    const value = person[field];
    // What a record already holds is let through, even if it has come to dangle.
    if (value === undefined || value === old?.[field] || valid(value)) return;
    throw new Fault('INVALID_PERSON_PROPERTY', `The person's ${field} is unknown or taken.`);
  };
  if (!old && !person.personId) {
    throw new Fault('INVALID_PERSON_PROPERTY', 'A new person needs a personId.');
  }
  check('personId', (id) => site.persons.keysWith(id).length === 0);
  check('statusId', (id) => PERSON_STATUSES.includes(id));
  check('organizationId', (id) => site.organizations.has(id));
  check('departmentId', (id) => site.departments.has(id));
  return { ...person, unid: old?.unid ?? newId() };
}

export const personHandlers = {
  getAllPerson: (_, { site }) => ({ persons: { person: Array.from(site.persons.values(), thin) } }),
  getAllPersonByType({ typeId }, { site }) {
    const spellings = [typeId, recordSpelling(typeId)];
    const persons = [...site.persons.values()].filter((person) =>
      spellings.includes(person.typeId ?? ''),
    );
    return { persons: { person: persons.map(thin) } };
  },
  getAllUpdatedPersonnels: ({ begTime }, { site, people }) => ({
    personInfoList: { pinfo: people.updatedSince(site.persons, begTime).map(summary) },
  }),
  getPersonInfoByPersonId: ({ personId }, appliance) => ({
    personInfo: lookedUp(appliance, appliance.site.persons.get(personId)),
  }),
  getCustomFieldsByPersonnel({ personId }, appliance) {
    const person = lookedUp(appliance, appliance.site.persons.get(personId));
    return { personInfo: person && { customextension: person.customextension } };
  },

  enrollPerson: ({ pinfo }, appliance) => ({
    personId: appliance.people.storePerson(checkedPerson(appliance, pinfo)).personId,
  }),
  updatePerson({ pinfo }, appliance) {
    const old = existing(appliance.site.persons.get(pinfo.unid ?? ''), 'person');
    appliance.people.storePerson(checkedPerson(appliance, pinfo, old));
    return {};
  },

  getAllPersonTypeIds: () => ({ personType: PERSON_TYPES }),
  getAllPersonStatusIds: () => ({ status: PERSON_STATUSES }),
  getAllOrganizations: (_, { site }) => ({ org: [...site.organizations.values()] }),
  getAllDepartments: (_, { site }) => ({ dept: [...site.departments.values()] }),
} satisfies Partial<Handlers>;
