import { fileURLToPath } from 'node:url';
import { readSettings, startSubgraph, type Environment } from '../server/index.ts';
import { integerFlag, runUntilSignal, type Command } from './command.ts';
import { demoTabs } from './demo-tabs.ts';
import { SITE_FLAGS, startSite } from './simulate.ts';

/** The demo takes no other setting, so a real appliance's or a real Redis's can never reach it. */
const PASSED_ON = [
  'PORT',
  'CORS_ORIGINS',
  'ROUTER_CALLBACK_URLS',
  'SCHEMA_PREFIX',
  'SYNC_INTERVAL_MS',
  'LOG_LEVEL',
  'LOG_FORMAT',
];
const ALARM_EVERY_MS = 10_000;
const BOARD = fileURLToPath(new URL('../../dist/board', import.meta.url));

export const demo: Command = {
  summary: 'Serves the subgraph over a simulated site, on loopback, with no authentication.',
  flags: { port: ['N', 'The port; 0 picks a free one. Default: PORT, or 4000.'], ...SITE_FLAGS },
  run: (flags, environment) =>
    runUntilSignal(async () => {
      const port = integerFlag(flags, 'port', 0, 65_535);
      const passedOn: Environment = Object.fromEntries(
        PASSED_ON.map((name) => [name, environment[name]]),
      );
      const simulator = await startSite(flags);
      const settings = readSettings({
        ...passedOn,
        PORT: port?.toString() ?? passedOn.PORT,
        LOG_LEVEL: passedOn.LOG_LEVEL ?? 'warn',
        PAM_URL: simulator.url,
        PAM_USERNAME: simulator.username,
        PAM_PASSWORD: simulator.password,
        PAM_TIME_ZONE: simulator.timeZone,
        SCHEDULE_OVERLAP_RULE: 'first-wins',
        CALLBACK_PORT: '0',
        AUTH_MODE: 'none',
      });
      const [doorId = ''] = simulator.site.doors.keys();
      const subgraph = await startSubgraph(settings, {
        graphiqlTabs: demoTabs(doorId),
        staticFiles: BOARD,
      });
      const quiet = flags.activity?.at(-1) === '0';
      const alarms = quiet ? undefined : setInterval(() => simulator.raiseAlarm(), ALARM_EVERY_MS);
      console.log(`pam-subgraph is serving a simulated site. Ctrl+C stops it.

  GraphQL and GraphiQL   ${subgraph.url}
  Alarm board            ${new URL('/', subgraph.url).href}
`);
      return {
        async close() {
          clearInterval(alarms);
          await subgraph.close();
          await simulator.close();
        },
      };
    }),
};
