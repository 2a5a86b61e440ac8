import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { REASON_CODES } from '../../src/access/index.ts';
import { verdictOf } from '../../src/access/reasons.ts';

it('docs/access.md lists every reason code with its verdict', () => {
  const page = readFileSync(new URL('../../docs/access.md', import.meta.url), 'utf8');
  const rows = [...page.matchAll(/^\| `(\w+)` +\| `(PERMIT|DENY|UNKNOWN)` /gm)];
  expect(rows.map((row) => row.slice(1))).toEqual(REASON_CODES.map((c) => [c, verdictOf(c)]));
});
