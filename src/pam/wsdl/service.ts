/** The only file that touches `soap`: it reads a WSDL and wraps parameters in a request. */
import { createClientAsync, type Client, type IHttpClient, type SoapMethod } from 'soap';
import { parseTree } from '../xml/tree.ts';

export interface SoapRequest {
  body: string;
  headers: Record<string, string>;
}

/** An operation as one WSDL describes it. */
export interface SoapOperation {
  parameters: string[];
  replyName: string | undefined;
  replyParts: string[];
  /** Takes XML that our writer has escaped: `soap`'s own escaping lets markup through. */
  build(parametersXml: string): SoapRequest;
}

/** Fetches a document by its path and query. The host that a WSDL names is never used. */
export type FetchDocument = (pathAndQuery: string) => Promise<string>;

type Description = Record<string, Record<string, Record<string, Record<string, unknown>>>>;
type Capture = (request: SoapRequest) => void;

const MAX_DOCUMENTS = 64;

export async function readService(
  path: string,
  fetchDocument: FetchDocument,
): Promise<Map<string, SoapOperation>> {
  const client = await new Promise<Client>((resolve, reject) => {
    const httpClient = adapter(fetchDocument, reject);
    const url = `http://pam.invalid${path}?wsdl`;
    createClientAsync(url, { httpClient, disableCache: true }).then(resolve, reject);
  });
  const operations = new Map<string, SoapOperation>();
  for (const [service, ports] of Object.entries(client.describe() as Description)) {
    for (const [port, methods] of Object.entries(ports)) {
      const declared = client.wsdl.definitions.services[service]?.ports[port];
      if (!declared || (Object.keys(ports).length > 1 && !declared.location.endsWith(path)))
        continue;
      const callable = client[service] as Record<string, Record<string, SoapMethod>>;
      for (const [name, { input, output }] of Object.entries(methods)) {
        const method = callable[port]?.[name];
        if (!method) continue;
        operations.set(name, {
          parameters: partsOf(input),
          replyName: output ? declared.binding.methods[name]?.output.$name : undefined,
          replyParts: partsOf(output),
          build: (xml) => build(client, method, xml),
        });
      }
    }
  }
  return operations;
}

const partsOf = (description: unknown): string[] =>
  Object.keys(typeof description === 'object' ? (description ?? {}) : {})
    .filter((key) => key !== 'targetNSAlias' && key !== 'targetNamespace')
    .map((key) => key.replace(/\[\]$/, ''));

function build(client: Client, method: SoapMethod, xml: string): SoapRequest {
  let request: SoapRequest | undefined;
  const capture: Capture = (built) => (request = built);
  method({ $xml: xml }, () => undefined, { capture });
  // These would keep the password for as long as the client lives.
  client.lastRequest = client.lastMessage = undefined;
  if (!request) throw new Error('soap built no request.');
  return request;
}

/** Hands requests to our transport, so `soap` never opens a connection or sees a reply. */
function adapter(fetchDocument: FetchDocument, fail: (error: unknown) => void): IHttpClient {
  let fetched = 0;
  const fetchChecked = async (url: string): Promise<string> => {
    if (++fetched > MAX_DOCUMENTS) throw new Error(`it has more than ${MAX_DOCUMENTS} parts`);
    const { pathname, search } = new URL(url);
    const text = await fetchDocument(pathname + search);
    const { name } = parseTree(text);
    if (name !== 'definitions' && name !== 'schema') throw new Error('it is not a WSDL');
    return text;
  };
  const request = (
    url: string,
    body: string,
    done: (error: null, response: { status: number }, text: string) => void,
    headers: SoapRequest['headers'],
    options?: { capture?: Capture },
  ): void => {
    if (options?.capture) options.capture({ body, headers });
    else
      fetchChecked(url)
        .then((text) => done(null, { status: 200 }, text))
        .catch(fail);
  };
  // `soap` types this as returning an Axios promise, which it never uses.
  return { request } as unknown as IHttpClient;
}
