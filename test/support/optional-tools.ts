import { chromiumPath } from './chromium.ts';
import { hasRedis } from './redis.ts';

/** Says which tests this machine skips. REQUIRE_TEST_TOOLS, which CI sets, makes that a failure. */
export function setup() {
  const missing = [!hasRedis && 'redis-server', !chromiumPath && 'chromium'].filter(Boolean);
  const notices = missing.map(
    (tool) => `${tool} is not on PATH, so the tests that need it are skipped.`,
  );
  if (notices.length > 0 && process.env.REQUIRE_TEST_TOOLS) throw new Error(notices.join('\n'));
  return () => notices.forEach((notice) => console.warn(notice));
}
