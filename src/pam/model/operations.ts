import type { Operation, Port } from './operation.ts';
import { policyOperations } from './policy-operations.ts';
import { psimOperations } from './psim-operations.ts';
import { attribute, complex, secret, type ValueOf } from './schema.ts';

/** Every operation that a client can call. `notifyAcEvent`, which PAM calls, makes 97. */
export const OPERATIONS = { ...psimOperations, ...policyOperations };

export type OperationName = keyof typeof OPERATIONS;
export type Request<N extends OperationName> = ValueOf<(typeof OPERATIONS)[N]['request']>;
export type Reply<N extends OperationName> = ValueOf<(typeof OPERATIONS)[N]['reply']>;

/** The records of a reply's outermost list. */
export type Listed<T> = T extends readonly (infer Item)[]
  ? Item
  : T extends object
    ? Listed<T[keyof T]>
    : never;

export const OPERATION_NAMES = Object.keys(OPERATIONS) as OperationName[];

export const SecurityContext = complex('SecurityContext', { token: attribute(secret) });

export const operationOf = (name: OperationName): Operation => OPERATIONS[name];

export const replyNameOf = (name: OperationName): string =>
  operationOf(name).replyName ?? `${name}Response`;

/** Assumption OPERATION_PORTS: this split holds unless the appliance's WSDL says otherwise. */
export const portOf = (name: OperationName): Port =>
  name in psimOperations ? 'psimws' : 'acpolicy';
