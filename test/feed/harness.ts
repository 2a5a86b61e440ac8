import { onTestFinished, vi } from 'vitest';
import { MemoryLog } from '../../src/feed/index.ts';
import { stack, until } from '../support/stack.ts';

export const SWEEPING = { SYNC_INTERVAL_MS: 150 };
export const POLLING = { ...SWEEPING, CALLBACK_PORT: undefined };
export const MINUTE = 60_000;
export const DAY = 1440 * MINUTE;

export const EVENTS = `subscription ($after: String, $filter: EventFilter) {
  events(after: $after, filter: $filter) { cursor event { id type } }
}`;
export const ALARMS = `subscription ($after: String, $filter: AlarmFilter) {
  alarms(after: $after, filter: $filter) { cursor change alarm { id status count } }
}`;

export const idsOf = (notices) => notices.map(({ event }) => event.id);
export const unids = (events) => events.map(({ unid }) => unid);
export const changesOf = (notices) => notices.map(({ change }) => change);
export const emitMany = (pam, length, event = {}) => Array.from({ length }, () => pam.emit(event));
export const feedOf = async (graph) => (await graph.data('{ feed { state cursor } }')).feed;
export const reaches = (graph, state) => until(async () => (await feedOf(graph)).state === state);

/** Each sweep reads the alarm updates once, last of all. */
export const sweepCount = (pam) => pam.callCount('getAllAlarmUpdates');

/** Waits until that many sweeps have begun and ended. */
export function sweeps(pam, count) {
  const target = sweepCount(pam) + count + 2;
  return until(() => sweepCount(pam) >= target);
}

/** The ids that came before a new event: whatever else was on its way has arrived by then. */
export async function drained(pam, subscriber, marker = {}) {
  const { unid } = pam.emit(marker);
  await until(() => subscriber.failure ?? idsOf(subscriber.notices).includes(unid));
  if (subscriber.failure) throw new Error(JSON.stringify(subscriber.failure));
  return idsOf(subscriber.notices).filter((id) => id !== unid);
}

/** A stack and its log, for more events than are worth sending over SOAP. */
export async function stackWithLog(options = {}) {
  const status = vi.spyOn(MemoryLog.prototype, 'status');
  onTestFinished(() => status.mockRestore());
  const graph = await stack(options);
  const [log] = status.mock.contexts;
  status.mockRestore();
  return { ...graph, log };
}
