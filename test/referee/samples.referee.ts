import { describe, expect, test } from 'vitest';
import { OPERATION_NAMES, readNotification } from '../../src/pam/index.ts';
import { scriptedPam } from '../pam/scripted.ts';
import { chunks, envelope, parse } from '../pam/xml.ts';
import { argumentsOf, factsOfValue, factsOfXml, sample, sampled } from './samples.ts';

const NAMES = OPERATION_NAMES.filter((name) => name !== 'clearAlarm');
const replay = (name: string) => (call) => call.send(200, envelope(sample(name, 'response')));

test.each(['request', 'response'] as const)('every sample %s is checked here', (kind) => {
  expect(sampled(kind).sort()).toEqual([...NAMES, 'notifyAcEvent'].sort());
  expect(sampled(kind)).toHaveLength(96);
});

describe.each(NAMES)('%s', (name) => {
  test('the sample reply decodes with nothing lost or added', async () => {
    const pam = await scriptedPam({ [name]: replay(name) });
    const unknown = [];
    const reply = await pam.client.call(name, argumentsOf(name) as never, {
      onUnknown: (path) => unknown.push(path),
    });

    expect(factsOfValue(reply)).toEqual(factsOfXml(parse(sample(name, 'response'))));
    expect(unknown).toEqual([]);
  });

  test('the sample request is reproduced from typed arguments', async () => {
    const expected = parse(sample(name, 'request'));
    if (name === 'recordExtEvent') {
      // The guide's prose requires the token that its sample leaves out.
      expected.children.unshift(parse('<secCtx token="1"/>'));
    }
    const token = expected.children[0]?.attributes.token;
    const pam = await scriptedPam({
      authenticateUser: (call) => call.reply('', `token="${token}"`),
      [name]: replay(name),
    });
    await pam.client.call(name, argumentsOf(name) as never);

    expect(pam.calls.at(-1).element).toEqual(expected);
  });
});

test.each([
  ['SOAP', envelope],
  ['XML', (xml: string) => xml],
])(
  'notifyAcEvent in the %s binding is read whole, and answered as in the sample',
  async (_, wrap) => {
    const request = sample('notifyAcEvent', 'request');
    const { event, acknowledgement } = await readNotification(chunks(wrap(request)), 'text/xml');

    expect(factsOfValue({ event })).toEqual(factsOfXml(parse(request)));
    expect(parse(acknowledgement)).toEqual(parse(wrap(sample('notifyAcEvent', 'response').trim())));
  },
);
