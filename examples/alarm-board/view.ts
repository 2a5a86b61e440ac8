/** Draws the table, the summary and the health light. */
import { find, setText } from './dom.ts';
import type { Health } from './follow.ts';
import { statusOf, type Alarm } from './open-alarms.ts';
import { createRow, fillRow, focusRow, placeOf, titleOf, type Handle } from './row.ts';

const HEALTH: Record<Health, [label: string, warning?: string]> = {
  LIVE: ['Live'],
  CATCHING_UP: ['Catching up'],
  POLLING: ['Polling'],
  DOWN: ['Feed down', 'No events are arriving from PAM, so this list may be out of date.'],
  LOST: ['Connection lost', 'Reconnecting. Until then this list may be out of date.'],
};

const rows = new Map<string, { row: HTMLElement; shown?: Alarm }>();

/** Rows are changed in place, so that focus and error messages outlive an update. */
export function showAlarms(alarms: readonly Alarm[], handle: Handle): void {
  const open = new Set(alarms.map(({ id }) => id));
  for (const [id, { row }] of rows) {
    if (open.has(id)) continue;
    if (row.contains(document.activeElement))
      focusRow((row.nextElementSibling ?? row.previousElementSibling ?? find('h1')) as HTMLElement);
    row.remove();
    rows.delete(id);
  }

  const body = find('tbody');
  let next = body.firstElementChild;
  for (const alarm of alarms) {
    const { row, shown } = rows.get(alarm.id) ?? { row: createRow(alarm.id, handle) };
    if (shown !== alarm) fillRow(row, alarm);
    rows.set(alarm.id, { row, shown: alarm });
    if (row === next) next = row.nextElementSibling;
    else body.insertBefore(row, next);
  }

  const active = alarms.filter((alarm) => statusOf(alarm) === 'ACTIVE').length;
  find('table').hidden = alarms.length === 0;
  find('#empty').hidden = alarms.length > 0;
  setText(find('#summary'), `${active} active, ${alarms.length - active} acknowledged`);
  document.title = active > 0 ? `(${active}) Alarm board` : 'Alarm board';
}

export function showHealth(state: Health, problem = ''): void {
  const [label, warning = ''] = HEALTH[state];
  find('#health').dataset.state = state;
  setText(find('#health'), label);
  setText(find('#problem'), `${problem} ${warning}`.trim());
}

export function announce(alarm: Alarm): void {
  setText(find('#announcement'), `New alarm: ${titleOf(alarm)} at ${placeOf(alarm)}`);
}
