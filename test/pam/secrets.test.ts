import { inspect } from 'node:util';
import { Client } from 'soap';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { failure, scriptedPam } from './scripted.ts';
import { envelope, escape, fault } from './xml.ts';

const PASSWORD = ' hunter&<two>.* ';
const TOKEN = '55501234';
const PIN = '86420975';
const CALLBACK = 'http://127.0.0.1:9/events/unguessable';
const ANY_SECRET = new RegExp(`hunter|${TOKEN}|${PIN}|unguessable`);

const deeply = (value) =>
  inspect(value, {
    depth: null,
    showHidden: true,
    getters: true,
    maxStringLength: null,
    maxArrayLength: null,
  });

const CALLS = [
  ['authenticateUser', { username: 'operator', password: PASSWORD }],
  ['updateBadge', { badge: { badges: [{ cardNumber: '1' }, { pin: PIN }] }, assign: true }],
  ['getPersonInfoByBadge', { badge: { pin: PIN } }],
  ['registerAcEventCallback', { eventCallback: { Address: CALLBACK }, alarmsOnly: false }],
  ['registerAcEventXMLCallback', { serviceUrl: CALLBACK, alarmsOnly: false }],
] as const;

const valuesIn = (node) => [
  node.text,
  ...Object.values(node.attributes),
  ...node.children.flatMap(valuesIn),
];
const quoting = (quote) => (call) =>
  call.send(500, envelope(fault(escape(quote(call)), escape(call.body))));

describe.each([
  [
    'a fault that quotes the request',
    quoting((call) => call.body.slice(call.body.indexOf('Body>') + 80)),
  ],
  ['a fault that quotes its values', quoting((call) => valuesIn(call.element).join('|'))],
  [
    'a fault that trims them',
    quoting((call) =>
      valuesIn(call.element)
        .map((text) => text.trim())
        .join('|'),
    ),
  ],
  [
    'a fault that quotes a path',
    quoting((call) =>
      valuesIn(call.element)
        .join('|')
        .replace(/http:..[^/]*/, ''),
    ),
  ],
  [
    'a fault that is cut short in a secret',
    quoting(
      (call) =>
        'x'.repeat(293) +
        valuesIn(call.element)
          .filter((text) => ANY_SECRET.test(text))
          .at(-1),
    ),
  ],
  ['the request echoed', (call) => call.send(200, call.body)],
  [
    'the request echoed in a web page',
    (call) => call.send(500, call.body, { 'Content-Type': 'text/html' }),
  ],
  [
    'malformed XML that holds a secret',
    (call) => call.send(200, `<${call.name}Response a="${PIN}" hunter="" hunter="">`),
  ],
  ['an answer that is not HTTP', (call) => call.request.socket.end(call.body)],
  ['a dropped connection', (call) => call.drop()],
])('after %s', (_, answer) => {
  test('no error holds a password, a token, a PIN or a callback secret', async () => {
    for (const [name, request] of CALLS) {
      const pam = await scriptedPam({
        authenticateUser: (call) => call.reply('', `token="${TOKEN}"`),
        [name]: answer,
      });
      const error = await failure(pam.client.call(name, request as never));

      expect(pam.named(name)[0].body).toMatch(ANY_SECRET);
      expect(error.name).toBe('ApiError');
      expect(deeply(error)).not.toMatch(ANY_SECRET);
    }
  });
});

test('the rest of a fault is still there to read', async () => {
  const pam = await scriptedPam({ updateBadge: quoting(() => `PIN ${PIN} is taken, d`) });
  const badges = [{ pin: PIN }, { pin: 'd' }, { pin: '' }];
  const error = await failure(pam.client.call('updateBadge', { badge: { badges }, assign: true }));
  expect(error.message).toBe('PAM refused updateBadge: PIN [hidden] is taken, [hidden].');
});

test('a refused login, and a password that XML cannot carry, do not show it', async () => {
  const pam = await scriptedPam({
    authenticateUser: quoting((call) => valuesIn(call.element).join()),
  });
  for (const password of [PASSWORD, `${PASSWORD}\0`]) {
    const error = await failure(pam.connect({ password }).call('getAllPerson', {}));
    expect(deeply(error)).not.toMatch(ANY_SECRET);
  }
});

test('a client can be inspected without showing its password or token', async () => {
  const pam = await scriptedPam(
    { authenticateUser: (call) => call.reply('', `token="${TOKEN}"`) },
    { client: { password: PASSWORD } },
  );
  await pam.client.call('getAllPerson', {});
  expect(deeply([pam.client, await pam.client.contract()])).not.toMatch(ANY_SECRET);
});

test("soap's own client keeps no request and sees no reply", async () => {
  const invoke = vi.spyOn(Client.prototype as never, '_invoke');
  onTestFinished(() => invoke.mockRestore());
  const pam = await scriptedPam(
    { authenticateUser: (call) => call.reply('', `token="${TOKEN}"`) },
    { client: { password: PASSWORD } },
  );
  await pam.client.call('authenticateUser', { username: 'operator', password: PASSWORD });

  const soap = invoke.mock.contexts.at(-1) as Client;
  expect(soap.lastEndpoint).toContain('psimws');
  expect(deeply({ ...soap, wsdl: undefined })).not.toMatch(ANY_SECRET);
});
