import { startSimulator } from '../../dist/simulator/index.js';
import { answer, options } from './commands.js';

const pam = await startSimulator({ history: 200, ...options });
const { url, username, password, timeZone, site } = pam;
const TABLES = ['persons', 'badges', 'holders', 'doors', 'doorGroups', 'accessLevels', 'locations'];

answer(
  { url, username, password, timeZone, doorIds: [...site.doors.keys()] },
  {
    callCount: () => pam.callCount(),
    callbackUrl: () => pam.registrations.at(-1).url,
    dump: () => JSON.stringify(Object.fromEntries(TABLES.map((name) => [name, [...site[name]]]))),
  },
);
