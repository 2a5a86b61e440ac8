import { ACWS, attribute, boolean, complex, element, int, int64, millis } from './schema.ts';
import { repeated, secret, string } from './schema.ts';
import type { ComplexType, ValueOf, Values } from './schema.ts';

export const Picture = complex('Picture', { picture: element(string), type: element(string) });

/** Custom fields are the attributes `value0`, `value1` and so on. */
export const CustomFields: ComplexType<Partial<Record<`value${number}`, string>>> = {
  kind: 'complex',
  name: 'CustomFields',
  fields: () => ({}),
  openAttributes: /^value\d+$/,
};

export const Person = complex('PersonInfo', {
  picture: element(Picture),
  customextension: element(CustomFields),
  unid: attribute(string),
  personId: attribute(string),
  fname: attribute(string),
  lname: attribute(string),
  organizationId: attribute(string),
  departmentId: attribute(string),
  typeId: attribute(string),
  type: attribute(string),
  statusId: attribute(string),
});
export type Person = ValueOf<typeof Person>;

export const Organization = complex('Organization', {
  uniqueId: element(string),
  name: element(string),
  deptIds: repeated(string),
});
export type Organization = ValueOf<typeof Organization>;

export const Department = complex('Department', {
  uniqueId: element(string),
  name: element(string),
  orgId: element(string),
});
export type Department = ValueOf<typeof Department>;

const gatewayFields = {
  credTemplateName: element(string),
  role: element(string),
  execCredential: element(boolean),
  pinExempt: element(boolean),
  adaEnabled: element(boolean),
};

const hspdFields = {
  fascnHex: element(string),
  cuidHex: element(string),
  sha1HashHex: element(string),
  agencyCode: attribute(int),
  hsCardType: attribute(string),
  credentialNumber: attribute(int64),
  credentialSeries: attribute(int),
  crlInitialDate: attribute(millis),
  crlLatestDate: attribute(millis),
  ici: attribute(int),
};

export type BadgeExtension = { xsiType?: string } & Values<
  typeof gatewayFields & typeof hspdFields
>;
export const BadgeExtension: ComplexType<BadgeExtension> = {
  kind: 'complex',
  name: 'BadgeExtension',
  fields: () => ({}),
  subtypes: {
    gwBadge: { namespace: ACWS, fields: gatewayFields },
    HsBadge: { namespace: ACWS, fields: hspdFields },
  },
};

export const Badge = complex('Badge', {
  expDate: element(millis),
  type: element(string),
  useCount: element(int),
  validityType: element(string),
  effectiveDate: element(millis),
  site: element(string),
  summaryData: element(string),
  accessLevels: repeated(string),
  extensions: repeated(BadgeExtension),
  badgeId: attribute(string),
  cardNumber: attribute(int64),
  facilityCode: attribute(int),
  pin: attribute(secret),
});
export type Badge = ValueOf<typeof Badge>;

export const BadgeList = complex('BadgeList', { badges: repeated(Badge) });
export const BadgeRef = complex('BadgeRef', { unid: element(string), cardNumber: element(int64) });
export const PersonList = complex('PersonList', { person: repeated(Person) });
export const PersonInfoList = complex('PersonInfoList', { pinfo: repeated(Person) });
