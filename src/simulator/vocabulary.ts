/** The fixed lists of an appliance. Some are spelled otherwise than the records that use them. */
import type { wire } from '../pam/index.ts';

export const PERSON_STATUSES = ['ACTIVE', 'INACTIVE', 'ON_LEAVE', 'RETIRED', 'TERMINATED'];
export const PERSON_TYPES = [
  'Contractor',
  'Employee - Full Time',
  'Employee - Part Time',
  'Intern',
  'Visiting Researcher',
];
export const BADGE_TYPES = ['Standard', 'Temporary', 'Visitor'];
export const BADGE_VALIDITIES = [
  'GW.BLACKLIST',
  'HS.REVOKED',
  'VX.ACTIVE',
  'VX.DESTROYED',
  'VX.INACTIVE',
  'VX.LOST',
  'VX.STOLEN',
];
export const BADGE_ROLES = ['EMPLOYEE', 'CONTRACTOR', 'VENDOR', 'TEMPORARY'];
export const CREDENTIAL_TEMPLATES = ['26BitWiegandCT', '26BitWiegandKeypadCT'];
/** Each template's name, and the type that it gives a new badge. */
export const BADGE_TEMPLATES = new Map([
  ['Staff Badge', 'VX.STANDARD'],
  ['Day Pass', 'VX.VISITOR'],
]);
export const WEEKDAYS = [
  'MONDAY',
  'TUESDAY',
  'WEDNESDAY',
  'THURSDAY',
  'FRIDAY',
  'SATURDAY',
  'SUNDAY',
];

/** A record's spelling of a word from a list, without any prefix: `EMPLOYEE_FULL_TIME`. */
export const recordSpelling = (word: string): string =>
  word
    .replace(/^[A-Z]{2}\./, '')
    .toUpperCase()
    .replace(/[^A-Z0-9]+/g, '_');

const RUNNING = ['GW.UP', 'GW.DOWN', 'VX.DISABLED', 'VX.UNK'];
const deviceType = (deviceTypeId: string, name: string, states = RUNNING): wire.DeviceType => ({
  deviceTypeId,
  deviceTypeName: name,
  deviceStates: { state: states.map((state) => ({ state })) },
});

export const DEVICE_TYPES = [
  deviceType('GW.DOOR', 'Door', [
    ...RUNNING,
    'GW.DOOR_CLOSE',
    'GW.DOOR_OPEN',
    'GW.FORCED_OPEN',
    'GW.HELD_OPEN',
    'GW.INOPERATIONAL',
  ]),
  deviceType('GW.CTLR', 'Gateway'),
  deviceType('GW.MOD', 'Module'),
  deviceType('GW.RDR', 'Reader'),
  deviceType('GW.GENERIC_RDR', 'Generic reader'),
  deviceType('GW.LOCK', 'Lock'),
  deviceType('GW.DOORSENSOR', 'Door sensor'),
  deviceType('GW.REX', 'Exit button'),
  deviceType('CB.CAMERA', 'Camera', ['VX.ONLINE', 'VX.OFFLINE', 'VX.DISABLED', 'VX.UNK']),
  deviceType('AE.DEVICE', 'External device', ['VX.UNK']),
];
