import { SETTING_NAMES } from './fields.ts';

/** Edits, counting two swapped letters as one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, index) => index)];
  const at = (i: number, j: number): number => rows[i]?.[j] ?? Infinity;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        at(i - 1, j) + 1,
        at(i, j - 1) + 1,
        at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? at(i - 2, j - 2) + 1 : Infinity,
      );
    }
  }
  return at(a.length, b.length);
}

const letters = (name: string): string => name.toUpperCase().replace(/[^A-Z\d]/g, '');

/** The setting that an unknown name was probably meant for. */
export function nearestSetting(name: string): string | undefined {
  const typed = letters(name);
  const closeness = (setting: string): number => {
    const own = letters(setting);
    const edits = distance(typed, own);
    if (edits <= (own.length > 8 ? 2 : 1)) return edits;
    // Cut short, as PAM_USER and SYNC_INTERVAL are, or given a _FILE form that it does not have.
    const isPart = (typed.length >= 7 && own.startsWith(typed)) || typed === `${own}FILE`;
    return isPart ? edits : Infinity;
  };
  const [best] = SETTING_NAMES.map((setting) => ({ setting, edits: closeness(setting) })).sort(
    (a, b) => a.edits - b.edits,
  );
  return best?.edits === Infinity ? undefined : best?.setting;
}
