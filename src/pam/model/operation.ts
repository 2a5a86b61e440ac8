import { complex, type ComplexType, type Fields, type Values } from './schema.ts';

export const PORTS = ['psimws', 'acpolicy'] as const;
export type Port = (typeof PORTS)[number];

export interface Operation<Request = unknown, Reply = unknown> {
  /** Only a read may be retried or shared. */
  effect: 'read' | 'write';
  /** The parameters, without the security context. */
  request: ComplexType<Request>;
  reply: ComplexType<Reply>;
  /** The element that carries the session's token, if the operation takes one. */
  context: string | null;
  /** Where PAM does not name its reply `<operation>Response`. */
  replyName?: string;
  /** The reply grows with the site, so it gets the longer deadline. */
  bulk?: boolean;
}

type Traits = Partial<Pick<Operation, 'context' | 'replyName' | 'bulk'>>;

const define =
  (effect: Operation['effect'], defaults: Traits = {}) =>
  <In extends Fields, Out extends Fields>(
    request: In,
    reply: Out,
    traits: Traits = {},
  ): Operation<Values<In>, Values<Out>> => ({
    effect,
    request: complex('request', request),
    reply: complex('reply', reply),
    context: 'secCtx',
    ...defaults,
    ...traits,
  });

export const read = define('read');
export const bulkRead = define('read', { bulk: true });
export const write = define('write');
