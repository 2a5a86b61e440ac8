import type { Device } from '../records.ts';

/** Assumption DOOR_STATE_EVENTS: the guide shows only the forced-open pair. First match wins. */
const STATES: [RegExp, string][] = [
  [/EV_DOOR_(FORCED|HELD)_OPEN_CLEAR/, 'GW.DOOR_CLOSE'],
  [/EV_DOOR_FORCED_OPEN$/, 'GW.FORCED_OPEN'],
  [/EV_DOOR_HELD_OPEN$/, 'GW.HELD_OPEN'],
  [/EV_DOOR_OPEN(ED)?$/, 'GW.DOOR_OPEN'],
  [/EV_DOOR_CLOSED?$/, 'GW.DOOR_CLOSE'],
];

export const stateAfter = (eventType: string | undefined): string | undefined =>
  STATES.find(([pattern]) => pattern.test(eventType ?? ''))?.[1];

/** Event times are cut to seconds, and PAM's clock is known to about one. */
const CLOCK_SLACK_MS = 2500;

/** Doors' states as events have told them since the list of doors was read. */
export class DoorStates {
  readonly #latest = new Map<string, { state: string; time: number }>();

  apply(event: { deviceId?: string; type?: string; time: number }): void {
    const { deviceId, time } = event;
    const state = stateAfter(event.type);
    if (!state || !deviceId || time < (this.#latest.get(deviceId)?.time ?? 0)) return;
    this.#latest.set(deviceId, { state, time });
  }

  of(device: Device): string | undefined {
    const latest = this.#latest.get(device.id);
    return latest && latest.time >= device.askedAt - CLOCK_SLACK_MS ? latest.state : device.state;
  }
}
