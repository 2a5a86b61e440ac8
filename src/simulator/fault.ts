import type { FaultCode } from '../support/errors.ts';

/** A refusal, which goes to the client as a SOAP fault. */
export class Fault extends Error {
  override readonly name = 'Fault';
  /** Absent when the SOAP stack refuses a request before PAM sees it. */
  readonly code: FaultCode | undefined;

  constructor(code: FaultCode | undefined, message: string) {
    super(message);
    this.code = code;
  }
}

export const badParameter = (message: string): Fault => new Fault('INVALID_METHOD_PARAM', message);

/** Returns the record that a write or a test names, or refuses. */
export function existing<T>(record: T | undefined, kind: string): T {
  if (record === undefined) throw badParameter(`There is no such ${kind}.`);
  return record;
}
