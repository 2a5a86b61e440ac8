/**
 * The kinds of event that the simulator knows. The guide spells out the grants, the denials and
 * the forced door; the other identifiers follow their pattern, and a real site's may differ.
 */
export interface EventKind {
  name: string;
  category: string;
  priority: number;
  isAlarm?: boolean;
  /** The `deviceState` in which it leaves a door. */
  doorState?: string;
  /** What a guard is told to do about the alarm. */
  instruction?: string;
}

const major = (name: string): string => `GW.EV_MAJOR_ID_${name}`;

export const DOOR_CATEGORY = major('DOOR');
export const EXTERNAL_CATEGORY = 'AE.Video_Analytics';
export const CATEGORIES =
  'CAM CFG CMD CPAM CRAFT_IF CRED DEVICE DOOR EDI INTF MODULE POLICY SYS URL'
    .split(' ')
    .map(major)
    .concat(EXTERNAL_CATEGORY);

export const GRANTED = 'GW.EV_DOOR_GRANT_ACCESS';
export const FORCED_OPEN = 'GW.EV_DOOR_FORCED_OPEN';

export const isAccessDecision = (type = ''): boolean =>
  type.startsWith(GRANTED) || type.startsWith('GW.EV_DOOR_DENY_ACCESS');

const door = (name: string, priority: number, doorState?: string): EventKind => ({
  name,
  category: DOOR_CATEGORY,
  priority,
  doorState,
});
const other = (category: string, name: string, priority = 0): EventKind => ({
  name,
  category,
  priority,
});
const alarm = (kind: EventKind, instruction: string): EventKind => ({
  ...kind,
  isAlarm: true,
  instruction,
});

export const EVENT_KINDS: ReadonlyMap<string, EventKind> = new Map(
  Object.entries({
    [GRANTED]: door('Access granted', 0),
    'GW.EV_DOOR_GRANT_ACCESS_EXTENDED': door('Access granted, with extra time', 0),
    'GW.EV_DOOR_DENY_ACCESS_NO_ACC': door('Access denied: no right to this door', 3),
    'GW.EV_DOOR_DENY_ACCESS_DOORSCHED': door('Access denied: outside the schedule', 3),
    'GW.EV_DOOR_DENY_ACCESS_WRONG_PIN': door('Access denied: wrong PIN', 3),
    'GW.EV_DOOR_DENY_ACCESS_TIMED_APB': door('Access denied: badge used again too soon', 3),
    'GW.EV_DOOR_DENY_ACCESS_APB': door('Access denied: anti-passback', 3),
    'GW.EV_DOOR_DENY_ACCESS_BLACKLIST': door('Access denied: badge is barred', 5),
    'GW.EV_DOOR_OPEN': door('Opened', 1, 'GW.DOOR_OPEN'),
    'GW.EV_DOOR_CLOSE': door('Closed', 1, 'GW.DOOR_CLOSE'),
    [FORCED_OPEN]: alarm(
      door('Forced open', 8, 'GW.FORCED_OPEN'),
      'Look at the nearest camera, then send a guard to the door.',
    ),
    'GW.EV_DOOR_FORCED_OPEN_CLEAR': door('Shut after being forced', 2, 'GW.DOOR_CLOSE'),
    'GW.EV_DOOR_HELD_OPEN': alarm(
      door('Held open too long', 5, 'GW.HELD_OPEN'),
      'Call the floor warden and have the door shut.',
    ),
    'GW.EV_DOOR_HELD_OPEN_CLEAR': door('Shut after being held', 2, 'GW.DOOR_CLOSE'),
    'GW.EV_REX_OPEN': other(major('DEVICE'), 'Exit button pressed', 1),
    'GW.EV_DEVICE_TAMPER': alarm(
      other(major('DEVICE'), 'Enclosure opened', 10),
      'Ask facilities whether work is planned. If not, send a guard.',
    ),
    'GW.EV_BADGE_NOT_ACTIVE': other(major('POLICY'), 'Inactive badge presented', 3),
    'GW.EV_CMD_GRANT_ACCESS': other(major('CMD'), 'Unlocked by command'),
    'GW.EV_CMD_SET_DOOR_MODE': other(major('CMD'), 'Mode overridden by command'),
    'GW.EV_CMD_RESET_DOOR_MODE': other(major('CMD'), 'Mode reset by command'),
    'AE.VA_Motion': other(EXTERNAL_CATEGORY, 'Motion seen', 2),
    'AE.VA_Loitering': alarm(
      other(EXTERNAL_CATEGORY, 'Loitering seen', 6),
      'Watch the camera, and speak through the intercom.',
    ),
  }),
);
