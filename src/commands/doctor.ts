import { examine, formatFinding, formatSummary } from '../doctor/index.ts';
import { readPamSettings } from '../server/index.ts';
import { integerFlag, packageVersion, type Command } from './command.ts';

export const doctor: Command = {
  summary: 'Checks the appliance at PAM_URL. It changes no record and commands no door.',
  flags: {
    'callback-wait': ['SECONDS', 'How long to wait for PAM to deliver an event. Default: 15.'],
  },
  async run(flags, environment) {
    const callbackWaitSeconds = integerFlag(flags, 'callback-wait', 0, 3600) ?? 15;
    const settings = readPamSettings(environment);
    const interrupted = new AbortController();
    const interrupt = () => interrupted.abort();
    process.on('SIGINT', interrupt).on('SIGTERM', interrupt);

    console.log(`pam-subgraph ${packageVersion()} doctor, Node ${process.versions.node}\n`);
    const findings = await examine(settings, {
      callbackWaitSeconds,
      signal: interrupted.signal,
      onFinding: (finding) => console.log(formatFinding(finding)),
    });
    console.log(`\n${formatSummary(findings)}`);
    if (findings.some(({ status }) => status === 'FAIL')) process.exitCode = 1;
  },
};
