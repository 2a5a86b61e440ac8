import { describe, expect, test } from 'vitest';
import { startSimulator } from '../../src/simulator/index.ts';
import { selfSigned } from './certificate.ts';
import { connect, logIn, outcome, post, start } from './harness.ts';

describe('requests', () => {
  test.for([
    ['the wrong port', 'acpolicy', 'getDoorMode', 'TOKEN<doorId>x</doorId>', /has no operation/],
    ['an unknown operation', 'psimws', 'openAllDoors', 'TOKEN', /has no operation/],
    ['an unknown parameter', 'psimws', 'getDoorMode', 'TOKEN<door>x</door>', /Unmarshalling/],
    ['the wrong order', 'psimws', 'getDoorMode', '<doorId>x</doorId>TOKEN', /Unmarshalling/],
    ['a parameter twice', 'psimws', 'getDoorMode', 'TOKEN<doorId/><doorId/>', /Unmarshalling/],
    ['a qualified parameter', 'psimws', 'getDoorMode', 'TOKEN<a:doorId/>', /Unmarshalling/],
    ['the wrong token element', 'acpolicy', 'getAllSchedules', 'TOKEN', /Unmarshalling/],
    ['a bad number', 'acpolicy', 'getAllUpdatedBadges', 'TOKEN<begTime>x</begTime>', /Unmarsh/],
    ['malformed XML', 'psimws', 'getDoorMode', '<doorId>', /malformed/],
    ['a missing parameter', 'psimws', 'getDoorMode', 'TOKEN', /INVALID_METHOD_PARAM/],
    ['no token', 'psimws', 'getAllPerson', '', /INVALID_SECURITY_CONTEXT/],
  ] as const)('%s is a fault', async ([, port, operation, content, reason]) => {
    const { simulator } = await start();
    const token = `<secCtx token="${await logIn(simulator)}"/>`;
    const reply = await post(simulator, port, operation, content.replace('TOKEN', token));
    const text = await reply.text();
    expect(reply.status).toBe(500);
    expect(text).toMatch(reason);
    expect(text).toMatch(/^<(\w+):Envelope.*<faultcode>\1:(Client|Server)</);
  });

  test('a payload without an envelope is a fault, and another path is a 404', async () => {
    const { simulator } = await start();
    const body = '<getVersionInfo xmlns="http://cisco.com/physec/acws/"/>';
    const send = (path: string) => fetch(simulator.url + path, { method: 'POST', body });
    expect(await (await send('/acws/services/psimws')).text()).toContain('not a SOAP envelope');
    expect((await send('/elsewhere')).status).toBe(404);
  });
});

describe('the WSDL', () => {
  test('is served with imports that name the simulator', async () => {
    const { simulator, pam } = await start();
    const wsdl = await (await fetch(`${simulator.url}/acws/services/psimws?wsdl`)).text();
    expect(wsdl).toContain(`location="${simulator.url}/acws/services/psimws?wsdl=`);
    const sources = Object.values((await pam.contract()).bindings).map(({ source }) => source);
    expect(new Set(sources)).toEqual(new Set(['appliance']));
  });

  test('can be absent', async () => {
    const { simulator } = await start({ wsdl: 'none' });
    expect((await fetch(`${simulator.url}/acws/services/psimws?wsdl`)).status).toBe(404);
  });

  test('in its variant names an unreachable host, and is enforced', async () => {
    const { simulator, doorId } = await start({ wsdl: 'variant' });
    const wsdl = await (await fetch(`${simulator.url}/acws/services/psimws?wsdl`)).text();
    expect(wsdl).toMatch(/soap:address location="http:\/\/[\w-]+\.invalid/);
    expect(wsdl).not.toContain(simulator.url);

    const token = `<secCtx token="${await logIn(simulator)}"/>`;
    const [door, mode] = [`<doorId>${doorId}</doorId>`, '<mode>OPEN</mode>'];
    const status = async (port: string, operation: string, content: string) =>
      (await post(simulator, port, operation, content)).status;
    expect(await status('psimws', 'getAllPerson', token)).toBe(500);
    expect(await status('acpolicy', 'getAllPerson', token)).toBe(200);
    expect(await status('psimws', 'setDoorMode', token + door + mode)).toBe(500);
    expect(await status('psimws', 'setDoorMode', mode + door + token)).toBe(200);
    const since = (name: string) => `${token}<${name}>0</${name}>`;
    expect(await status('acpolicy', 'getAllUpdatedBadges', since('begTime'))).toBe(500);
    expect(await status('acpolicy', 'getAllUpdatedBadges', since('beginTime'))).toBe(200);
  });
});

describe('sessions', () => {
  test('need the password, and end with logout', async () => {
    const { simulator, pam } = await start({ username: 'api', password: 'a<b' });
    const stranger = connect(simulator, { password: 'wrong' });
    expect(await outcome(stranger.call('getAllPerson', {}))).toBe('AUTHENTICATION_FAILED');
    await pam.call('getAllPerson', {});
    expect(simulator.sessions).toBe(1);
    await pam.call('logoutUser', {});
    expect(simulator.sessions).toBe(0);
  });

  test('end when idle', async () => {
    const { simulator } = await start({ sessionIdleMs: 20 });
    const token = await logIn(simulator);
    await expect.poll(() => simulator.sessions).toBe(0);
    const reply = await post(simulator, 'psimws', 'getAllPerson', `<secCtx token="${token}"/>`);
    expect(await reply.text()).toContain('INVALID_SECURITY_CONTEXT');
  });

  test('need a licence', async () => {
    const { pam } = await start({ quirks: { licensed: false } });
    expect(await outcome(pam.call('getAllPerson', {}))).toBe('WSAPI_NO_LICENSE');
    expect((await pam.call('getVersionInfo', {})).version).toMatchObject({ major: 1, minor: 5 });
  });
});

describe('the connection', () => {
  test('can be compressed, for short and for streamed replies', async () => {
    const { simulator, pam } = await start({ gzip: true, persons: 200 });
    const { headers } = await post(simulator, 'psimws', 'getVersionInfo');
    expect(headers.get('content-encoding')).toBe('gzip');
    const { badgeList } = await pam.call('getAllUpdatedBadges', { begTime: 0 });
    expect(badgeList?.badges).toHaveLength(300);
  });

  test('can be TLS 1.0 alone, and can be cut beneath it', async () => {
    const { fingerprint: certSha256, ...keys } = selfSigned();
    const ciphers = 'DEFAULT:@SECLEVEL=0';
    const { simulator } = await start({
      tls: { ...keys, minVersion: 'TLSv1', maxVersion: 'TLSv1', ciphers },
    });
    const modern = connect(simulator, { tls: { certSha256 } });
    const old = connect(simulator, { tls: { certSha256, minVersion: 'TLSv1' } });
    expect(await outcome(modern.call('getAllPerson', {}))).toBe('PAM_UNAVAILABLE');
    expect(await outcome(old.call('getAllPerson', {}))).toBe('ok');
    simulator.setReachable(false);
    expect(await outcome(old.call('getAllPerson', {}))).toBe('PAM_UNAVAILABLE');
  });

  test('shows a skewed clock in the Date header and in events', async () => {
    const clockSkewMs = -7_200_000;
    const { simulator } = await start({ clockSkewMs });
    const before = Date.now() + clockSkewMs - 1000;
    const { headers } = await post(simulator, 'psimws', 'getVersionInfo');
    for (const time of [Date.parse(headers.get('date') ?? ''), simulator.emit().evtTime]) {
      expect(time).toBeGreaterThan(before);
      expect(time).toBeLessThanOrEqual(Date.now() + clockSkewMs);
    }
  });

  test('writes a big reply only as fast as it is read, and serves others meanwhile', async () => {
    const { simulator, site, pam, doorId } = await start({ persons: 30_000 });
    const last = [...site.badges.values()].at(-1) ?? {};
    let lastWritten = false;
    const summaryData = { enumerable: true, get: () => ((lastWritten = true), 'last') };
    Object.defineProperty(last, 'summaryData', summaryData);

    const request = `<secCtx token="${await logIn(simulator)}"/><begTime>0</begTime>`;
    const reply = await post(simulator, 'acpolicy', 'getAllUpdatedBadges', request);
    await pam.call('grantDoorAccess', { doorId });
    expect(lastWritten).toBe(false);
    expect((await reply.text()).match(/<badges /g)).toHaveLength(45_000);
    expect(lastWritten).toBe(true);
  });
});

test('a bad size or a port in use is an error at the start', async () => {
  await expect(startSimulator({ persons: 100_001 })).rejects.toThrow(/persons must be/);
  await expect(startSimulator({ doors: NaN })).rejects.toThrow(/doors must be/);
  const port = Number(new URL((await start()).simulator.url).port);
  await expect(startSimulator({ port })).rejects.toThrow(/EADDRINUSE/);
});
