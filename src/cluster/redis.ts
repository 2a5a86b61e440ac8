import { Redis } from 'ioredis';
import { within } from '../support/async.ts';
import { ApiError, messageOf } from '../support/errors.ts';
import { Trouble, type Logger } from '../support/logger.ts';

/** The version of the layout of every key and value. The braces keep all keys in one slot. */
const FORMAT = 'v1';
const COMMAND_TIMEOUT_MS = 3000;

/** Connections to one Redis that fail at once while it is away, and come back by themselves. */
export class RedisLink {
  readonly #url: string;
  readonly #prefix: string;
  readonly #trouble: Trouble;
  readonly #connections: Redis[] = [];
  readonly #main: Redis;

  constructor(url: string, prefix: string, logger: Logger) {
    this.#url = url;
    this.#prefix = `{${prefix}}:${FORMAT}:`;
    this.#trouble = new Trouble(logger, 'The connection to Redis');
    this.#main = this.connect();
  }

  key(name: string): string {
    return this.#prefix + name;
  }

  /** A further connection, for commands that block. */
  connect(): Redis {
    const redis = new Redis(this.#url, {
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      autoResubscribe: false,
      maxRetriesPerRequest: 0,
      commandTimeout: COMMAND_TIMEOUT_MS,
      // A peer that vanished without a reset would otherwise hold the connection for minutes.
      socketTimeout: 2 * COMMAND_TIMEOUT_MS,
      retryStrategy: (attempt) => Math.min(attempt * 50, 1000),
    });
    redis.on('error', (error) => this.#trouble.failed(error));
    redis.on('ready', () => this.#trouble.passed());
    this.#connections.push(redis);
    return redis;
  }

  /** Gives the connections a moment to open. Starting without Redis is allowed. */
  async opened(): Promise<void> {
    const settled = (redis: Redis) =>
      new Promise((resolve) => {
        if (redis.status === 'ready') resolve(undefined);
        else redis.once('ready', resolve).once('error', resolve);
      });
    await within(COMMAND_TIMEOUT_MS, Promise.all(this.#connections.map(settled)));
  }

  async run<T>(command: (redis: Redis) => Promise<T>, redis = this.#main): Promise<T> {
    try {
      return await command(redis);
    } catch (error) {
      const reason = redis.status === 'ready' ? messageOf(error) : 'it is not connected';
      throw new ApiError('NOT_READY', `Redis is unavailable: ${reason}.`);
    }
  }

  close(): void {
    for (const redis of this.#connections) redis.disconnect();
  }
}
