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

const stemOf = (name: string): string => name.toLowerCase().replace(/(?<=.)(un)?id$/, '');

/**
 * Pairs the appliance's names with ours, and returns our name for each of theirs, in their order.
 * It goes from the surest rule to the least sure, and leaves unpaired what would be a guess between
 * two: a door's id sent as a schedule's is worse than a refusal.
 */
export function matchNames(
  ours: readonly string[],
  theirs: readonly string[],
  tokenHolder?: string,
): Map<string, string> {
  const isContext = (name: string): boolean =>
    tokenHolder ? name === tokenHolder : isContextName(name);
  const rules: ((own: string, name: string) => boolean)[] = [
    (own, name) => isContextName(own) && isContext(name),
    (own, name) => own === name,
    (own, name) => own.toLowerCase() === name.toLowerCase(),
    (own, name) =>
      SYNONYMS.some((set) => set.includes(own.toLowerCase()) && set.includes(name.toLowerCase())),
    (own, name) => stemOf(own) === stemOf(name),
    // Java numbers the parameters that nobody named, in the order that the guide lists them.
    (own, name) =>
      ours.length === theirs.length &&
      name === `arg${ours.indexOf(own)}` &&
      name === `arg${theirs.indexOf(name)}`,
    // The last one on each side.
    (own, name) => !isContextName(own) && !isContext(name),
  ];
  const pairs = new Map<string, string>();
  for (const fits of rules) {
    const ownLeft = ours.filter((own) => ![...pairs.values()].includes(own));
    const left = theirs.filter((name) => !pairs.has(name));
    for (const name of left) {
      const [own, rival] = ownLeft.filter((candidate) => fits(candidate, name));
      if (own === undefined || rival !== undefined) continue;
      if (left.filter((other) => fits(own, other)).length === 1) pairs.set(name, own);
    }
  }
  return new Map([...pairs].sort(([a], [b]) => theirs.indexOf(a) - theirs.indexOf(b)));
}
