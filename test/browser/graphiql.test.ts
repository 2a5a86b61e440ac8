import { describe, expect, test } from 'vitest';
import { chromiumPath } from '../support/chromium.ts';
import { runCli } from '../support/process.ts';
import { forTest } from '../support/stack.ts';
import { launch, openPage } from './browser.ts';

describe.skipIf(!chromiumPath)("the demo's GraphiQL", { timeout: 180_000 }, () => {
  test('opens on three examples and runs each, with no request leaving loopback', async () => {
    const demo = await forTest(runCli(['demo', '--port', '0', '--persons', '20']));
    const { page, elsewhere } = await openPage(await forTest(launch()));
    await page.goto(await demo.url());
    const tabs = page.locator('.graphiql-tab-button');
    await expect
      .poll(() => tabs.allTextContents(), { timeout: 60_000 })
      .toEqual(['WhoOpensWhat', 'HoldDoorOpen', 'LiveAlarms']);

    // The editor draws spaces as no-break spaces, which \s matches.
    for (const [name, reply] of [
      ['WhoOpensWhat', /"totalCount":\s20/],
      ['HoldDoorOpen', /"mode":\s"OPEN"/],
      ['LiveAlarms', /"change":\s"(RAISED|REPEATED)"/],
    ]) {
      // GraphiQL can drop a click on a tab that comes right after a run.
      const open = async () => {
        await tabs.getByText(name).click();
        return page.locator('.graphiql-query-editor').innerText();
      };
      await expect.poll(open, { timeout: 45_000, interval: 250 }).toContain(name);
      await page.locator('.graphiql-execute-button').click();
      // It takes the new tab's operation name a moment after showing the tab, and refuses to run till then.
      const result = async () => {
        const text = await page.locator('.result-window').innerText();
        if (/Cannot\sinfer/.test(text)) await page.locator('.graphiql-execute-button').click();
        return text;
      };
      await expect.poll(result, { timeout: 45_000, interval: 1000 }).toMatch(reply);
    }
    expect(elsewhere()).toEqual([]);
  });
});
