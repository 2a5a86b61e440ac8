import { randomUUID } from 'node:crypto';
import type { RedisLink } from './redis.ts';
import type { Store } from './store.ts';

const CLAIM = `
local held = redis.call('GET', KEYS[1])
if held and held ~= ARGV[1] then return held end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
return ARGV[1]`;

const RELEASE = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end`;

export class RedisStore implements Store {
  readonly #link: RedisLink;
  readonly #channel: string;
  readonly #sender = `${randomUUID()} `;
  readonly #listeners: ((message: string) => void)[] = [];

  constructor(link: RedisLink) {
    this.#link = link;
    this.#channel = link.key('changes');
    const subscriber = link.connect();
    // If this fails the connection has dropped, and the next one tries again.
    subscriber.on('ready', () => void subscriber.subscribe(this.#channel).catch(() => undefined));
    subscriber.on('message', (_channel: string, text: string) => {
      if (text.startsWith(this.#sender)) return;
      for (const listener of this.#listeners) listener(text.slice(this.#sender.length));
    });
  }

  async get(key: string): Promise<string | undefined> {
    return (await this.#link.run((redis) => redis.get(this.#link.key(key)))) ?? undefined;
  }

  async set(key: string, value: string, ttlMs: number): Promise<void> {
    await this.#link.run((redis) => redis.set(this.#link.key(key), value, 'PX', ttlMs));
  }

  async claim(key: string, value: string, ttlMs: number): Promise<string> {
    const name = this.#link.key(key);
    return String(await this.#link.run((redis) => redis.eval(CLAIM, 1, name, value, ttlMs)));
  }

  async release(key: string, value: string): Promise<void> {
    await this.#link.run((redis) => redis.eval(RELEASE, 1, this.#link.key(key), value));
  }

  async broadcast(message: string): Promise<void> {
    // Replicas that miss it catch up at their next sync.
    await this.#link
      .run((redis) => redis.publish(this.#channel, this.#sender + message))
      .catch(() => undefined);
  }

  onBroadcast(listener: (message: string) => void): void {
    this.#listeners.push(listener);
  }
}
