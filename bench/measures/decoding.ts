import { equal } from 'node:assert';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compare, post } from '../load.ts';
import { start } from '../processes.ts';
import { figures, row } from '../rows.ts';

const BADGES = 100_000;

async function fetchBadges(pam) {
  const call = (port, name, content) =>
    post(
      `${pam.url}/acws/services/${port}`,
      `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><a:${name} xmlns:a="http://cisco.com/physec/acws/">${content}</a:${name}></s:Body></s:Envelope>`,
      { 'content-type': 'text/xml' },
    );
  const login = await call(
    'psimws',
    'authenticateUser',
    `<username>${pam.username}</username><password>${pam.password}</password>`,
  );
  return call(
    'acpolicy',
    'getAllUpdatedBadges',
    `<secCtx ${/token="[^"]+"/.exec(login)[0]}/><begTime>0</begTime>`,
  );
}

export async function* decoding() {
  const pam = await start('appliance', { persons: Math.ceil(BADGES / 1.5) });
  const folder = mkdtempSync(join(tmpdir(), 'pam-bench-'));
  const file = join(folder, 'badges.xml');
  const xml = await fetchBadges(pam);
  writeFileSync(file, xml);

  const runs = { ours: [], soap: [] };
  const run = (parser) => async () => {
    const decoder = await start('decoder', { file, parser, url: pam.url });
    await decoder.stop();
    runs[parser].push(decoder);
    equal(decoder.digest, runs.ours[0].digest, 'The two parsers read different badges.');
    return decoder.ms / 1000;
  };
  const { a: ours, b: soap, ratio } = await compare(run('ours'), run('soap'));
  await pam.stop();
  rmSync(folder, { recursive: true });

  const longest = (parser) => Math.max(...runs[parser].map(({ longestHoldMs }) => longestHoldMs));
  yield row(
    figures`Decoding ${runs.ours[0].count} badges (${Math.round(xml.length / 1e6)} MB), against soap`,
    figures`${ours} s and ${soap} s`,
    1 / ratio,
    '×',
    { must: 3, goal: 5 },
  );
  yield row(
    'Decoding: longest hold of the event loop',
    figures`worst of all rounds; soap ${longest('soap')} ms`,
    longest('ours'),
    'ms',
    { must: 100, atMost: true },
  );
}
