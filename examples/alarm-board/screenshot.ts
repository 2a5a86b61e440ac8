/** Redraws docs/images/alarm-board.png. Build the board first, and have Chromium on PATH. */
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { readSettings, startSubgraph } from '../../src/server/index.ts';
import { startSimulator } from '../../src/simulator/index.ts';
import { chromiumPath } from '../../test/support/chromium.ts';

const fromRoot = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const pam = await startSimulator({ persons: 10, history: 0 });
const doors = [...pam.site.doors.values()];
const raise = (type: string, room: string, nth: number, secondsAgo: number) =>
  pam.raiseAlarm({
    type,
    doorId: doors.filter(({ name }) => name?.includes(room))[nth]?.unid,
    time: Date.now() - secondsAgo * 1000,
  }).unid;

raise('GW.EV_DEVICE_TAMPER', 'Server Room', 0, 47);
const forced = raise('GW.EV_DOOR_FORCED_OPEN', 'Loading Dock', 1, 212);
pam.repeatAlarm(forced);
pam.repeatAlarm(forced);
pam.acknowledgeAlarm(raise('GW.EV_DOOR_FORCED_OPEN', 'Stairwell', 1, 1385));
raise('AE.VA_Loitering', 'Main Entrance', 2, 398);
pam.repeatAlarm(raise('GW.EV_DOOR_HELD_OPEN', 'Lab', 2, 131));
pam.acknowledgeAlarm(raise('GW.EV_DOOR_HELD_OPEN', 'Mail Room', 3, 2504));

const settings = readSettings({
  PAM_URL: pam.url,
  PAM_USERNAME: pam.username,
  PAM_PASSWORD: pam.password,
  AUTH_MODE: 'none',
  PORT: '0',
  CALLBACK_PORT: '0',
  LOG_LEVEL: 'error',
});
const subgraph = await startSubgraph(settings, { staticFiles: fromRoot('dist/board') });
const browser = await chromium.launch({ executablePath: chromiumPath });
const page = await browser.newPage({
  viewport: { width: 1320, height: 500 },
  deviceScaleFactor: 1.2,
});
await page.goto(new URL('/', subgraph.url).href);
await page.locator('#health[data-state=LIVE]').waitFor();
await page.locator('table').waitFor();
await page.screenshot({ path: fromRoot('docs/images/alarm-board.png'), fullPage: true });
await browser.close();
await subgraph.close();
await pam.close();
