import { badgeHandlers } from './badges.ts';
import { deviceHandlers } from './devices.ts';
import { doorHandlers } from './doors.ts';
import { eventHandlers } from './events.ts';
import type { Handlers } from './handler.ts';
import { levelHandlers } from './levels.ts';
import { locationHandlers } from './locations.ts';
import { personHandlers } from './persons.ts';
import { scheduleHandlers } from './schedules.ts';
import { sessionHandlers } from './sessions.ts';
import { timeElementHandlers } from './time-elements.ts';

/** Its type makes an operation without a handler a compile error. */
export const HANDLERS: Handlers = {
  ...sessionHandlers,
  ...deviceHandlers,
  ...doorHandlers,
  ...locationHandlers,
  ...personHandlers,
  ...badgeHandlers,
  ...levelHandlers,
  ...timeElementHandlers,
  ...scheduleHandlers,
  ...eventHandlers,
};
