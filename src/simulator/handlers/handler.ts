import type { OperationName, Reply, Request } from '../../pam/index.ts';
import type { Appliance } from '../appliance.ts';
import { existing } from '../fault.ts';

export type Handler<N extends OperationName> = (
  request: Request<N>,
  appliance: Appliance,
  token: string,
) => Reply<N>;

export type Handlers = { [N in OperationName]: Handler<N> };

/** The outcome of a single lookup: nothing, or a fault, for an unknown record. */
export const lookedUp = <T>({ quirks }: Appliance, record: T | undefined): T | undefined =>
  quirks.missingRecordFaults ? existing(record, 'record') : record;
