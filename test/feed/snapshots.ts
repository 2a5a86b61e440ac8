import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';

/** Runs one command on a Redis from test/support/redis.ts. */
export async function command(redis, name, ...args) {
  const client = new Redis(redis.url);
  try {
    return await client.call(name, ...args);
  } finally {
    client.disconnect();
  }
}

/** After its next restart, Redis holds what it holds now. */
export const snapshot = (redis) => command(redis, 'SAVE');

export async function forgetSnapshot(redis) {
  const [, folder] = await command(redis, 'CONFIG', 'GET', 'dir');
  rmSync(join(folder, 'dump.rdb'), { force: true });
}
