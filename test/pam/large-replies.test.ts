import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Decoder } from '../../src/pam/model/decode.ts';
import { operationOf } from '../../src/pam/model/operations.ts';
import { readMessage } from '../../src/pam/xml/message.ts';
import { scriptedPam } from './scripted.ts';
import { chunks, envelope, message } from './xml.ts';

const COUNT = 10_000;

/** Some 30 MB, nearly all of it in an element that the decoder skips. */
function manyBadges() {
  const badge = (at: number) =>
    `<badges badgeId="a-long-unique-identifier-${at}" cardNumber="${9e14 + at}"><site>a-long-shared-identifier</site>` +
    `<extensions xsi:type="p:AnExtensionWithALongName${at}"/><unknown>${'x'.repeat(3000)}</unknown></badges>`;
  const list = Array.from({ length: COUNT }, (_, at) => badge(at)).join('');
  return Buffer.from(
    envelope(message('getAllUpdatedBadgesResponse', `<badgeList>${list}</badgeList>`)),
  );
}

test("neither the records nor the client keep a reply's text alive", async () => {
  const body = manyBadges();
  const pam = await scriptedPam({ getAllUpdatedBadges: (call) => call.send(200, body) });
  await pam.client.call('getAllPerson', {});
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);

  const before = heap();
  const { badgeList } = await pam.client.call('getAllUpdatedBadges', { begTime: 0 });
  expect(heap() - before).toBeLessThan(body.length / 3);
  expect(badgeList.badges).toHaveLength(COUNT);
  expect(badgeList.badges.at(-1)).toEqual({
    badgeId: 'a-long-unique-identifier-9999',
    cardNumber: '900000000009999',
    site: 'a-long-shared-identifier',
    extensions: [{ xsiType: 'AnExtensionWithALongName9999' }],
  });
});

test('other work runs while a reply is decoded, even if all of its bytes have come', async () => {
  const decoder = new Decoder(operationOf('getAllUpdatedBadges').reply);
  const options = { contentType: undefined, maxBytes: Infinity, handlerFor: () => decoder };
  const reading = readMessage(chunks(manyBadges(), 1 << 16), options);
  await nextTurn();
  const soFar = decoder.value['badgeList'].badges.length;
  await reading;

  expect(soFar).toBeLessThan(COUNT);
  expect(decoder.value['badgeList'].badges).toHaveLength(COUNT);
});
