/** Wires the feed and the two commands to the page. */
import { Refusal, request } from './client.ts';
import { follow } from './follow.ts';
import { AcknowledgeDocument, ClearDocument } from './generated.ts';
import { OpenAlarms, type Alarm } from './open-alarms.ts';
import type { Handle } from './row.ts';
import { announce, showAlarms, showHealth } from './view.ts';

const COMMANDS = { acknowledge: AcknowledgeDocument, clear: ClearDocument };

const alarms = new OpenAlarms();
let frame = 0;

/** Once a frame, however many notices came. A hidden tab has no frames, but its title must move. */
function draw(): void {
  cancelAnimationFrame(frame);
  const show = () => showAlarms(alarms.byUrgency, handle);
  if (document.hidden) show();
  else frame = requestAnimationFrame(show);
}

function changed(alarm: Alarm): void {
  if (alarms.merge(alarm)) announce(alarm);
  draw();
}

const handle: Handle = async (action, id) => {
  const { result } = await request(COMMANDS[action], { id }).catch((error: unknown) => {
    const refused = error instanceof Refusal && error.code !== 'OUTCOME_UNKNOWN';
    throw new Error(
      refused
        ? `Could not ${action} it: ${error.message}`
        : `No answer came to “${action}”. It may or may not have been done.`,
    );
  });
  if (result?.alarm) changed(result.alarm);
};

void follow({
  loaded(open) {
    alarms.replace(open);
    draw();
  },
  changed,
  health: showHealth,
});
