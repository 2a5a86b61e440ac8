import { startSimulator, type SimulatorOptions } from '../simulator/index.ts';
import { integerFlag, runUntilSignal, type Command, type Flags } from './command.ts';

export const SITE_FLAGS: Command['flags'] = {
  persons: ['N', 'Persons on the site, up to 100000. Default: 500.'],
  doors: ['N', 'Doors on the site, up to 5000. Default: 60.'],
  latency: ['MS', 'Delay of each SOAP reply. Default: 0.'],
  seed: ['N', 'The same seed gives the same site. Default: 1.'],
  activity: ['N', 'Events a minute; 0 for a quiet site. Default: 120.'],
};

/** Starts a simulated site as the flags describe it. */
export async function startSite(flags: Flags, options: SimulatorOptions = {}) {
  const perMinute = integerFlag(flags, 'activity', 0, 600_000) ?? 120;
  const simulator = await startSimulator({
    persons: integerFlag(flags, 'persons', 0, 100_000),
    doors: integerFlag(flags, 'doors', 1, 5000),
    latencyMs: integerFlag(flags, 'latency', 0, 600_000),
    seed: integerFlag(flags, 'seed', 0, 2 ** 32 - 1),
    ...options,
  });
  if (perMinute > 0) simulator.startActivity({ eventsPerSecond: perMinute / 60 });
  return simulator;
}

export const simulate: Command = {
  summary: 'Runs the simulated appliance alone, on loopback.',
  flags: { port: ['N', 'The port; 0 picks a free one. Default: 8080.'], ...SITE_FLAGS },
  flagsOnly: true,
  run: (flags) =>
    runUntilSignal(async () => {
      const port = integerFlag(flags, 'port', 0, 65_535) ?? 8080;
      const simulator = await startSite(flags, { port });
      console.log(`A simulated PAM is at ${simulator.url}
Its login is "simulator", with the same word as the password. Its time zone is ${simulator.timeZone}.`);
      return simulator;
    }),
};
