import { ApiError, FAULT_CODES } from '../support/errors.ts';
import type { HttpReply } from './connection.ts';
import { Decoder, type DecodeOptions } from './model/decode.ts';
import { operationOf, replyNameOf, type OperationName } from './model/operations.ts';
import { boolean, layoutOf, type Sourced } from './model/schema.ts';
import type { Binding } from './wsdl/contract.ts';
import { readMessage } from './xml/message.ts';
import { XmlError } from './xml/parser.ts';
import { childElements, TreeBuilder, type XmlElement } from './xml/tree.ts';

export interface ReplyOptions extends DecodeOptions {
  maxBytes: number;
  /** What the request held that must not appear in an error. */
  secrets: readonly string[];
}

const MAX_FAULT_LENGTH = 300;

/**
 * Decodes a reply. A refusal by PAM is an `ApiError`; anything that is not a whole, recognisable
 * answer to this operation is an `XmlError`, so it can never pass for an empty list.
 */
export async function readReply(
  name: OperationName,
  binding: Binding,
  { status, contentType, body }: HttpReply,
  options: ReplyOptions,
): Promise<unknown> {
  if (status !== 200 && (status !== 500 || /html/i.test(contentType ?? ''))) {
    throw new XmlError(`it answered HTTP ${status}`);
  }
  if (/html/i.test(contentType ?? '')) throw new XmlError('it answered with a web page');
  const type = operationOf(name).reply;
  const names = [replyNameOf(name), `${name}Response`, binding.soap.replyName];
  const { payload } = await readMessage(body, {
    contentType,
    maxBytes: options.maxBytes,
    handlerFor(root) {
      if (root === 'Fault' || root === 'XMLFault') return new TreeBuilder();
      if (status !== 200 || !names.includes(root)) {
        throw new XmlError(`it answered HTTP ${status} with <${root.slice(0, 60)}>`);
      }
      return new Decoder(type, { ...options, aliases: binding.replyParts });
    },
  });
  if (payload instanceof TreeBuilder) throw faultError(name, payload.element, options.secrets);

  const value = payload.value as Sourced;
  const { fields } = layoutOf(type);
  const [stranger] = payload.strangers;
  if (stranger && fields.length > 0 && Object.keys(value).length === 0) {
    throw new XmlError(`its reply holds <${stranger.slice(0, 60)}>, which is not what we expect`);
  }
  for (const field of fields.filter((field) => field.type === boolean)) {
    if (value[field.name] === undefined) throw new XmlError('its reply holds no result');
    if (!value[field.name]) throw new ApiError('COMMAND_FAILURE', `PAM answered false to ${name}.`);
  }
  return value;
}

const wordsOf = (node: XmlElement | string): string =>
  typeof node === 'string'
    ? node
    : [...Object.values(node.attributes), ...node.children.map(wordsOf)].join(' ');

/** Assumption FAULT_LAYOUT: the major code is somewhere in the detail, or else the fault string. */
function faultError(name: string, fault: XmlElement, secrets: readonly string[]): ApiError {
  const part = (local: string): string =>
    childElements(fault)
      .filter((child) => child.name === local)
      .map(wordsOf)
      .join(' ');
  let reason = part('faultstring');
  const codes = new RegExp(`\\b(${FAULT_CODES.join('|')})\\b`);
  const match = codes.exec(part('detail')) ?? codes.exec(reason);
  const code = FAULT_CODES.find((known) => known === match?.[0]) ?? 'GENERIC_FAILURE';
  for (const secret of secrets.filter(Boolean).sort((a, b) => b.length - a.length)) {
    reason = reason.replaceAll(secret, '[hidden]');
  }
  reason = reason.replace(/\s+/g, ' ').trim().slice(0, MAX_FAULT_LENGTH).replace(/\.$/, '');
  return new ApiError(code, `PAM refused ${name}: ${reason || code}.`);
}
