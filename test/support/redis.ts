import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A Redis of our own on loopback. It keeps nothing over a restart, unless told to SAVE. */
export async function startRedis({ persistent = false } = {}) {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), 'pam-redis-'));
  const durability = persistent ? ['--appendonly', 'yes', '--appendfsync', 'everysec'] : [];
  let child;
  const redis = {
    url: `redis://127.0.0.1:${port}`,
    async start() {
      child = spawn('redis-server', [
        '--port',
        String(port),
        '--bind',
        '127.0.0.1',
        '--dir',
        folder,
        '--save',
        '',
        ...durability,
      ]);
      await new Promise((resolve, reject) => {
        child.stdout.on('data', (text) => /Ready to accept/.test(text) && resolve());
        child.once('exit', () => reject(new Error('redis-server did not start')));
      });
    },
    async stop() {
      if (child.exitCode === null && child.signalCode === null && child.kill('SIGKILL'))
        await once(child, 'exit');
    },
    async close() {
      await redis.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await redis.start();
  return redis;
}
