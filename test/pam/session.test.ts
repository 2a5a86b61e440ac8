import { afterEach, describe, expect, test, vi } from 'vitest';
import { codeOf, failure, hold, PASSWORD, scriptedPam } from './scripted.ts';
import { texts } from './xml.ts';

afterEach(() => vi.useRealTimers());

const MODE = '<currentMode>LOCK</currentMode>';
const EXPIRED = 'INVALID_SECURITY_CONTEXT';
const modeOf = (pam, doorId = 'd') => pam.client.call('getDoorMode', { doorId });
const many = (pam, length) => Array.from({ length }, (_, at) => modeOf(pam, `d${at}`));
const trace = (pam) => pam.calls.map(({ name, token }) => (token ? `${name} ${token}` : name));
const onlyFor = (token, content) => (call) =>
  call.token === token ? call.reply(content) : call.refuse(EXPIRED);

describe('one session', () => {
  test('one login serves every call that waits for it', async () => {
    const pam = await scriptedPam({ getDoorMode: onlyFor('token-1', MODE) });
    expect([pam.client.connected, pam.client.sessionGeneration]).toEqual([false, 0]);
    await Promise.all(many(pam, 40));

    expect(pam.named('authenticateUser').map(({ element }) => texts(element))).toEqual([
      [
        ['username', 'operator'],
        ['password', PASSWORD],
      ],
    ]);
    expect([pam.client.connected, pam.client.sessionGeneration]).toEqual([true, 1]);
  });

  test('when it expires, one new login serves every call, each sent at most twice', async () => {
    const pam = await scriptedPam({ getDoorMode: onlyFor('token-2', MODE) });
    await Promise.all(many(pam, 40));

    const sent = Object.values(
      pam.named('getDoorMode').reduce((counts, { element }) => {
        const door = element.children[1].text;
        return { ...counts, [door]: (counts[door] ?? 0) + 1 };
      }, {}),
    );
    expect([sent.length, Math.max(...(sent as number[]))]).toEqual([40, 2]);
    expect(pam.named('authenticateUser')).toHaveLength(2);
    expect(pam.client.sessionGeneration).toBe(2);
  });

  test('a late refusal of the old token does not end the new session', async () => {
    const pam = await scriptedPam({ getAllPerson: hold, getDoorMode: onlyFor('token-2', MODE) });
    const slow = pam.client.call('getAllPerson', {});
    const stale = await pam.received('getAllPerson');
    await modeOf(pam);
    pam.script.getAllPerson = '';
    stale.refuse(EXPIRED);
    await slow;

    expect(trace(pam).slice(-2)).toEqual(['getDoorMode token-2', 'getAllPerson token-2']);
  });

  test('a call that waited through a new login leaves with the new token', async () => {
    const pam = await scriptedPam(
      { getDoorMode: onlyFor('token-2', MODE) },
      { client: { concurrency: 1 } },
    );
    await Promise.all(many(pam, 8));
    const last = pam
      .named('getDoorMode')
      .filter(({ element }) => element.children[1].text === 'd7');
    expect(last.map((call) => call.token)).toEqual(['token-2']);
  });

  test('a write that was refused for its token is sent again', async () => {
    const pam = await scriptedPam({ grantDoorAccess: onlyFor('token-2', '<result>true</result>') });
    await pam.client.call('grantDoorAccess', { doorId: 'd' });
    expect(trace(pam)).toEqual([
      'authenticateUser',
      'grantDoorAccess token-1',
      'authenticateUser',
      'grantDoorAccess token-2',
    ]);
  });

  test('a second refusal is final, and costs the other calls no login', async () => {
    const pam = await scriptedPam({ getAllPerson: (call) => call.refuse(EXPIRED) });
    expect(await codeOf(pam.client.call('getAllPerson', {}))).toBe(EXPIRED);
    await modeOf(pam);

    expect(trace(pam).slice(1)).toEqual([
      'getAllPerson token-1',
      'authenticateUser',
      'getAllPerson token-2',
      'getDoorMode token-2',
    ]);
  });

  test('the version needs no login', async () => {
    const pam = await scriptedPam();
    await pam.client.call('getVersionInfo', {});
    expect(trace(pam)).toEqual(['getVersionInfo']);
  });
});

describe('closing', () => {
  test('logs out once, hangs up, and refuses later calls', async () => {
    const pam = await scriptedPam();
    await modeOf(pam);
    await pam.client.close();
    await pam.client.close();

    expect(await codeOf(modeOf(pam))).toBe('PAM_UNAVAILABLE');
    expect(trace(pam).slice(2)).toEqual(['logoutUser token-1']);
    await expect.poll(() => pam.calls.every((call) => call.request.socket.destroyed)).toBe(true);
  });

  test('sends nothing if there was no login', async () => {
    const pam = await scriptedPam();
    await pam.client.close();
    expect([pam.calls, pam.fetched]).toEqual([[], []]);
  });

  test('ends a session whose login was still under way', async () => {
    const pam = await scriptedPam({ authenticateUser: hold });
    const reading = modeOf(pam).catch(() => undefined);
    const login = await pam.received('authenticateUser');
    const closing = pam.client.close();
    login.reply('', 'token="late"');
    await Promise.all([closing, reading]);

    expect(trace(pam)).toContain('logoutUser late');
  });

  test('does not wait for ever for PAM, and tells a write in flight that its outcome is unknown', async () => {
    const pam = await scriptedPam({ logoutUser: hold, grantDoorAccess: hold });
    const granting = codeOf(pam.client.call('grantDoorAccess', { doorId: 'd' }));
    await pam.received('grantDoorAccess');
    await pam.client.close();
    expect(await granting).toBe('OUTCOME_UNKNOWN');
  });

  test('after a logout by hand, the next call logs in', async () => {
    const pam = await scriptedPam();
    await pam.client.call('logoutUser', {});
    await modeOf(pam);
    expect(trace(pam).slice(1)).toEqual([
      'logoutUser token-1',
      'authenticateUser',
      'getDoorMode token-2',
    ]);
  });
});

describe('a refused login', () => {
  const SECOND = 1000;
  const MINUTE = 60 * SECOND;
  const wrongPassword = (call) => call.refuse('AUTHENTICATION_FAILED');

  async function refusing(authenticateUser) {
    vi.useFakeTimers({ toFake: ['Date'] });
    const pam = await scriptedPam({ authenticateUser });
    /** How many logins some calls make after this much more time. */
    const loginsAfter = async (ms: number) => {
      const before = pam.named('authenticateUser').length;
      vi.setSystemTime(Date.now() + ms);
      await Promise.allSettled(many(pam, 3));
      return pam.named('authenticateUser').length - before;
    };
    return { pam, loginsAfter };
  }

  test('is tried again after 1, 4 and 16 minutes, then hourly', async () => {
    const { pam, loginsAfter } = await refusing(wrongPassword);
    expect(await loginsAfter(0)).toBe(1);
    for (const minutes of [1, 4, 16, 60, 60]) {
      expect([await loginsAfter(minutes * MINUTE - 1), await loginsAfter(1)]).toEqual([0, 1]);
    }
    expect(await failure(modeOf(pam))).toMatchObject({
      code: 'AUTHENTICATION_FAILED',
      message: expect.stringContaining(new Date(Date.now() + 60 * MINUTE).toISOString()),
    });
  });

  test('starts from the shortest pause again after a success', async () => {
    const { pam, loginsAfter } = await refusing(wrongPassword);
    await loginsAfter(0);
    delete pam.script.authenticateUser;
    await loginsAfter(MINUTE);
    Object.assign(pam.script, {
      authenticateUser: wrongPassword,
      getDoorMode: (call) => call.refuse(EXPIRED),
    });

    expect([await loginsAfter(0), await loginsAfter(MINUTE)]).toEqual([1, 1]);
  });

  test.each([
    ['no token', (call) => call.reply(), MINUTE],
    ['HTTP 401', (call) => call.send(401, ''), MINUTE],
    ['HTTP 403', (call) => call.send(403, ''), MINUTE],
    ['a fault with no code', (call) => call.refuse('?'), SECOND],
    ['INVALID_METHOD_PARAM', (call) => call.refuse('INVALID_METHOD_PARAM'), SECOND],
    ['COMMAND_FAILURE', (call) => call.refuse('COMMAND_FAILURE'), SECOND],
    [EXPIRED, (call) => call.refuse(EXPIRED), SECOND],
  ])('with %s may be a wrong password too', async (_, answer, pause) => {
    const { loginsAfter } = await refusing(answer);
    expect([await loginsAfter(0), await loginsAfter(pause - 1), await loginsAfter(1)]).toEqual([
      1, 0, 1,
    ]);
  });

  test('is not confused with a lost one, which is tried again at once', async () => {
    const pam = await scriptedPam({ authenticateUser: (call) => call.drop() });
    expect(await codeOf(pam.client.call('grantDoorAccess', { doorId: 'd' }))).toBe(
      'PAM_UNAVAILABLE',
    );
    delete pam.script.authenticateUser;
    await modeOf(pam);
    expect(trace(pam)).toEqual(['authenticateUser', 'authenticateUser', 'getDoorMode token-2']);
  });
});
