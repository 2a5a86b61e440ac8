/** Spellings that mean the same parameter, in the guide's prose or in its samples. */
const SYNONYMS = [
  ['begtime', 'begintime', 'starttime'],
  ['eventid', 'alarmid'],
  ['maxcount', 'max'],
  ['doorid', 'deviceid', 'doorunid'],
  ['personid', 'personunid'],
  ['pinfo', 'person', 'personinfo'],
  ['badge', 'badgelist'],
  ['type', 'evttype', 'evttypeunid'],
  ['eventcallback', 'evtcallback'],
  ['locationunid', 'location'],
];

export const isContextName = (name: string): boolean =>
  /^(in|(sec(urity)?)?(ctx|context))$/i.test(name);

const RULES: ((ours: string, theirs: string) => boolean)[] = [
  (ours, theirs) => ours === theirs,
  (ours, theirs) => ours.toLowerCase() === theirs.toLowerCase(),
  (ours, theirs) => isContextName(ours) && isContextName(theirs),
  (ours, theirs) =>
    SYNONYMS.some((set) => set.includes(ours.toLowerCase()) && set.includes(theirs.toLowerCase())),
];

/**
 * Pairs the appliance's names with ours: by spelling, then by synonym, then, if as many are left
 * on both sides, in order. Returns our name for each of theirs, in their order.
 */
export function matchNames(
  ours: readonly string[],
  theirs: readonly string[],
): Map<string, string> {
  const unmatched = new Set(ours);
  const pairs = new Map<string, string>();
  const left = (): string[] => theirs.filter((name) => !pairs.has(name));
  const pair = (name: string, own: string | undefined): void => {
    if (own !== undefined && unmatched.delete(own)) pairs.set(name, own);
  };
  for (const same of RULES) {
    for (const name of left())
      pair(
        name,
        [...unmatched].find((own) => same(own, name)),
      );
  }
  const rest = [...unmatched];
  if (rest.length === left().length) left().forEach((name, index) => pair(name, rest[index]));
  return new Map([...pairs].sort(([a], [b]) => theirs.indexOf(a) - theirs.indexOf(b)));
}
