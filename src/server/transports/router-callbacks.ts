import { z } from 'zod';
import type { Stream } from '../../feed/index.ts';
import { atTime, pause, repeat } from '../../support/async.ts';
import { ApiError, badInput, messageOf } from '../../support/errors.ts';
import type { Logger } from '../../support/logger.ts';
import { tokenExpired } from '../auth.ts';
import type { Admitted, Engine, Refused } from '../execution/engine.ts';
import { fieldError, refusal } from '../execution/errors.ts';
import type { FanOut } from '../execution/fan-out.ts';

const Extension = z.object({
  callbackUrl: z.url(),
  subscriptionId: z.string().max(1000),
  verifier: z.string().max(4000),
  heartbeatIntervalMs: z.number().min(0).max(3_600_000).default(5000),
});
type Extension = z.infer<typeof Extension>;

const POST_TIMEOUT_MS = 5000;
const ATTEMPTS = 4;
const FASTEST_HEARTBEAT_MS = 50;

/**
 * Subscriptions over Apollo's HTTP callback protocol, version 1.0. Apollo's own plugin runs a
 * second executor, outside our limits and error formatting, so this one runs on the engine.
 */
export class RouterCallbacks {
  readonly #engine: Engine;
  readonly #fanOut: FanOut;
  readonly #allowed: readonly URL[];
  readonly #logger: Logger;
  readonly #running = new Set<Promise<void>>();

  constructor(engine: Engine, fanOut: FanOut, allowed: readonly URL[], logger: Logger) {
    this.#engine = engine;
    this.#fanOut = fanOut;
    this.#allowed = allowed;
    this.#logger = logger;
  }

  /** Returns once the subscription runs, or with the reason why it does not. */
  async open(request: Admitted, extension: unknown): Promise<Refused | undefined> {
    const router = this.#check(extension);
    if (router instanceof ApiError) return { errors: [refusal(router)] };
    const stream = await this.#engine.subscribe(request);
    if ('errors' in stream) return stream;
    try {
      await post(router, 'check');
    } catch (error) {
      stream.end();
      return {
        errors: [
          refusal(
            badInput('callbackUrl', `did not confirm the subscription: ${messageOf(error)}.`),
          ),
        ],
      };
    }
    const running: Promise<void> = this.#run(request, stream, router).finally(() =>
      this.#running.delete(running),
    );
    this.#running.add(running);
    return undefined;
  }

  /** Resolves when every router has been told that its stream has ended. */
  async drained(): Promise<void> {
    await Promise.all(this.#running);
  }

  #check(extension: unknown): Extension | ApiError {
    if (extension === undefined) {
      return new ApiError(
        'BAD_USER_INPUT',
        'Subscribe over a WebSocket, with the graphql-ws protocol.',
      );
    }
    const { data } = Extension.safeParse(extension);
    if (!data)
      return badInput('extensions.subscription', 'needs callbackUrl, subscriptionId and verifier.');
    const url = new URL(data.callbackUrl);
    const isBelow = (base: URL) =>
      url.origin === base.origin &&
      `${url.pathname}/`.startsWith(base.pathname.replace(/\/?$/, '/'));
    // An encoded slash could be decoded on the way, and lead out of the allowed path.
    const isPlain = !url.username && !url.password && !/%2f|%5c/i.test(url.pathname);
    if (isPlain && this.#allowed.some(isBelow)) return data;
    return new ApiError('FORBIDDEN', 'callbackUrl is not under one of ROUTER_CALLBACK_URLS.');
  }

  async #run(request: Admitted, stream: Stream<object>, router: Extension): Promise<void> {
    const ended = new AbortController();
    const cancelExpiry = atTime(request.caller.expiresAt, () => stream.end(tokenExpired()));
    if (router.heartbeatIntervalMs > 0) {
      const beatMs = Math.max(router.heartbeatIntervalMs * 0.8, FASTEST_HEARTBEAT_MS);
      repeat(beatMs, ended.signal, () => post(router, 'check')).catch((error: unknown) =>
        stream.end(error as Error),
      );
    }

    let errors = '';
    try {
      await this.#fanOut.deliver(request, stream, (json) =>
        post(router, 'next', `,"payload":${json}`),
      );
    } catch (error) {
      if (error instanceof RouterGone) return;
      errors = `,"errors":${JSON.stringify([fieldError(error as Error, this.#logger)])}`;
    } finally {
      ended.abort();
      cancelExpiry();
    }
    await post(router, 'complete', errors).catch(() => undefined);
  }
}

/** The router no longer knows the subscription: its client has left. */
class RouterGone extends Error {}

async function post(
  { callbackUrl, subscriptionId: id, verifier }: Extension,
  action: string,
  more = '',
): Promise<void> {
  const body = `${JSON.stringify({ kind: 'subscription', action, id, verifier }).slice(0, -1)}${more}}`;
  for (let attempt = 1; ; attempt++) {
    const status = await fetch(callbackUrl, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'subscription-protocol': 'callback/1.0' },
      body,
      redirect: 'manual',
      signal: AbortSignal.timeout(POST_TIMEOUT_MS),
    }).then(
      async (response) => (await response.body?.cancel(), response.status),
      () => 503,
    );
    if (status < 300) return;
    if (status < 500) throw new RouterGone(`it answered HTTP ${status}`);
    if (attempt === ATTEMPTS) throw new ApiError('NOT_READY', 'the router cannot be reached');
    await pause(100 * 2 ** attempt);
  }
}
