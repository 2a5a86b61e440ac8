import { runFaults } from '../faults.ts';
import { row } from '../rows.ts';

/** The run itself fails on a loss, or on a repeat that the guarantee does not allow. */
export async function* faults() {
  const { events, faults: kinds, expected, lost, repeats, violations } = await runFaults();
  const count = Object.values(kinds).reduce((sum, own) => sum + own);
  const n = (value) => value.toLocaleString('en');
  const work = `${n(events)} events through ${count} faults`;
  yield row(`${work}: lost`, `${n(expected)} notices due`, lost, 'lost', { must: 0, atMost: true });
  yield row(
    `${work}: repeats outside the guarantee`,
    `${n(repeats)} within it`,
    violations,
    'repeats',
    { must: 0, atMost: true },
  );
}
