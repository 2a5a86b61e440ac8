import { OPERATIONS } from '../../src/pam/model/operations.ts';

/** The simulator's calls that change something. A login or a registration changes no record. */
export const writesTo = (pam) =>
  Object.fromEntries(
    Object.entries(pam.calls).filter(
      ([name]) => OPERATIONS[name]?.effect === 'write' && !/User$|Callback$/.test(name),
    ),
  );

export const NO_CACHE = { headers: { 'cache-control': 'no-cache' } };

export const NESTED_QUERY =
  '{ persons(first: 100) { nodes { badges { accessLevels { doors { location { path } } } } } } }';

/** Holds the reply to an operation's next call. `arrived` resolves once PAM has made that reply. */
export function holdReply(pam, operation) {
  let arrive, release;
  const arrived = new Promise((resolve) => (arrive = resolve));
  const released = new Promise((resolve) => (release = resolve));
  pam.beforeReply(operation, () => (arrive(), released), { times: 1 });
  return { arrived, release };
}

export const named = (map, name) =>
  [...map.values()].find((record) => (record.workweek ?? record.holiday ?? record).name === name);
