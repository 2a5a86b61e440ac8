import type { wire } from '../../pam/index.ts';
import { counted, fail, ok, open, warn, type Finding } from '../finding.ts';

const CHECK = 'PAM_TIME_ZONE';
const ADVICE = "Set PAM_TIME_ZONE to the zone of PAM's server, such as Europe/Berlin.";
const DAY_MINUTES = 1440;

/** The offset at which an instant is midnight. From UTC+13 on, it reads as the same time of day in the west. */
function midnightOffset(instant: number): string {
  const west = ((Math.round(instant / 60_000) % DAY_MINUTES) + DAY_MINUTES) % DAY_MINUTES;
  const [sign, minutes] =
    west > 0 && west < 720 ? ['-', west] : ['+', (DAY_MINUTES - west) % DAY_MINUTES];
  return `UTC${sign}${new Date(minutes * 60_000).toISOString().slice(11, 16)}`;
}

/** A holiday begins at midnight on PAM's clock, which is the only trace of its zone in the API. */
export function checkTimeZone(entries: readonly wire.TimeEntry[], timeZone?: string): Finding {
  const starts = entries
    .flatMap(({ holiday }) => holiday?.startDate?.sec ?? [])
    .filter((start) => !Number.isNaN(new Date(start).getTime()));
  const offsets = [...new Set(starts.map(midnightOffset))].sort().slice(0, 4).join(' or ');
  const hint = offsets && ` Holidays begin at midnight in ${offsets}.`;
  if (!timeZone) {
    const text = `It is not set, so verdicts that depend on the time of day are UNKNOWN.${hint}`;
    return warn(CHECK, text, ADVICE);
  }
  if (starts.length === 0) return open(CHECK, 'The site has no holiday to check it against.');

  const clock = new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'short' });
  const fitting = starts.filter((start) => clock.format(start) === '00:00').length;
  const text = `Midnight in that zone is the start of ${fitting} of ${counted(starts.length, 'holiday')}.`;
  if (fitting === starts.length) return ok(CHECK, text);
  return (fitting === 0 ? fail : warn)(CHECK, text + hint, ADVICE);
}
