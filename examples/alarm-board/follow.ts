/** Loads the open alarms once, then follows their changes, across any number of reconnects. */
import { connect, Refusal, request, subscribe } from './client.ts';
import { AlarmChangesDocument, FeedHealthDocument, OpenAlarmsDocument } from './generated.ts';
import type { FeedHealthSubscription, OpenAlarmsQuery } from './generated.ts';
import type { Alarm } from './open-alarms.ts';

export type Health = FeedHealthSubscription['feed']['state'] | 'LOST';

export interface Listener {
  loaded(alarms: Alarm[]): void;
  changed(alarm: Alarm): void;
  health(state: Health, problem?: string): void;
}

const FIRST_RETRY_MS = 500;
const SLOWEST_RETRY_MS = 8000;

async function load(): Promise<{ alarms: Alarm[]; cursor: string }> {
  let page: OpenAlarmsQuery = await request(OpenAlarmsDocument, {});
  // The first page's cursor, so that the stream covers what changes while the rest is read.
  const { cursor } = page.feed;
  const alarms = [...page.alarms.nodes];
  while (page.alarms.pageInfo.hasNextPage) {
    page = await request(OpenAlarmsDocument, { after: page.alarms.pageInfo.endCursor });
    alarms.push(...page.alarms.nodes);
  }
  return { alarms, cursor };
}

export async function follow(listener: Listener): Promise<never> {
  let cursor: string | undefined;
  let retryMs = FIRST_RETRY_MS;
  for (;;) {
    const client = connect();
    const startedAt = Date.now();
    let problem: string | undefined;
    try {
      if (cursor === undefined) {
        const loaded = await load();
        listener.loaded(loaded.alarms);
        cursor = loaded.cursor;
      }
      await Promise.race([
        subscribe(client, AlarmChangesDocument, { after: cursor }, ({ alarms: notice }) => {
          listener.changed(notice.alarm);
          cursor = notice.cursor;
        }),
        subscribe(client, FeedHealthDocument, {}, ({ feed }) => listener.health(feed.state)),
      ]);
    } catch (error) {
      if (error instanceof Refusal && error.code === 'CURSOR_EXPIRED') cursor = undefined;
      else if (error instanceof Refusal) problem = error.message;
    }
    // Disposing of a client whose connection failed rejects with that failure.
    Promise.resolve(client.dispose()).catch(() => undefined);
    listener.health('LOST', problem);

    if (Date.now() - startedAt > SLOWEST_RETRY_MS) retryMs = FIRST_RETRY_MS;
    // Spread out, so that many boards do not all come back in the same instant.
    await new Promise((resolve) => setTimeout(resolve, retryMs * (0.5 + Math.random() / 2)));
    retryMs = Math.min(retryMs * 2, SLOWEST_RETRY_MS);
  }
}
