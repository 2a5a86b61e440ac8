import { examine, formatFinding } from '../../src/doctor/index.ts';
import { readPamSettings } from '../../src/server/index.ts';
import { startSimulator } from '../../src/simulator/index.ts';
import { forTest, settingsFor } from '../support/stack.ts';

export const site = (options = {}) =>
  forTest(startSimulator({ persons: 40, doors: 12, history: 60, ...options }));

/** Runs the doctor in this process. With `deliver`, an event happens once it is waiting for one. */
export async function diagnose(pam, settings = {}, { deliver = false, ...options } = {}) {
  const findings = await examine(readPamSettings(settingsFor(pam, settings)), {
    callbackWaitSeconds: deliver ? 50 : 0,
    onFinding: ({ text }) => deliver && text.startsWith('Waiting') && pam.raiseAlarm(),
    ...options,
  });
  const print = (some) => some.map(formatFinding).join('\n');
  const failures = findings.filter(({ status }) => status === 'FAIL');
  if (failures.some(({ advice }) => !advice)) throw new Error('A failure gives no advice.');
  return {
    findings,
    report: print(findings),
    failed: failures.map(({ check }) => check),
    /** What it printed for one check. */
    on: (name) => print(findings.filter(({ check }) => check === name)),
  };
}
