/** Our WSDL and schemas, written from the model in the layout that Apache CXF serves. */
import type { Port } from '../model/operation.ts';
import { OPERATION_NAMES, operationOf, portOf, replyNameOf } from '../model/operations.ts';
import { SecurityContext, type OperationName } from '../model/operations.ts';
import { ACWS, ADDRESSING, required, VIDEO } from '../model/schema.ts';
import type { ComplexType, Fields } from '../model/schema.ts';
import { escapeXml } from '../xml/writer.ts';
import { XSD, XsdWriter } from './xsd.ts';

/** An operation as a WSDL declares it. */
export interface Declaration {
  name: string;
  port: Port;
  /** In order, with the security context. */
  request: Fields;
  replyName: string;
  reply: ComplexType;
}

export function declarationOf(name: OperationName): Declaration {
  const { context, request, reply } = operationOf(name);
  return {
    name,
    port: portOf(name),
    request: { ...(context && { [context]: required(SecurityContext) }), ...request.fields() },
    replyName: replyNameOf(name),
    reply,
  };
}

export const servicePath = (port: Port): string => `/acws/services/${port}`;

const PORT_NAMES: Record<Port, string> = { psimws: 'PSIMWs', acpolicy: 'AccessPolicy' };
const PROLOG = '<?xml version="1.0" encoding="UTF-8"?>';
const PREFIXES = `xmlns:xs="${XSD}" xmlns:acws="${ACWS}" xmlns:wsa="${ADDRESSING}"`;

/** One port's documents by query string: `wsdl`, and the parts that it imports. */
export function wsdlDocuments(
  port: Port,
  origin: string,
  declarations: readonly Declaration[] = OPERATION_NAMES.map(declarationOf),
): Map<string, string> {
  const address = escapeXml(new URL(servicePath(port), origin).href);
  const operations = declarations.filter((declaration) => declaration.port === port);
  const xsd = new XsdWriter();
  for (const { name, request, replyName, reply } of operations) {
    xsd.rootElement(name, request);
    xsd.rootElement(replyName, reply.fields());
  }
  const parts = { [ACWS]: 'acws.xsd', [VIDEO]: 'video.xsd', [ADDRESSING]: 'addressing.xsd' };
  const imports = (...namespaces: (keyof typeof parts)[]): string =>
    namespaces
      .map((uri) => `<xs:import namespace="${uri}" schemaLocation="${address}?xsd=${parts[uri]}"/>`)
      .join('');
  const schema = (namespace: keyof typeof parts, imported: string): [string, string] => [
    `xsd=${parts[namespace]}`,
    `${PROLOG}<xs:schema ${PREFIXES} targetNamespace="${namespace}">${imported}\n${xsd.contentOf(namespace)}</xs:schema>`,
  ];
  const definitions = (content: string): string =>
    `${PROLOG}<wsdl:definitions name="PSIMWsService" targetNamespace="${ACWS}" ${PREFIXES}
 xmlns:wsdl="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/">
${content}
</wsdl:definitions>`;
  const each = (write: (declaration: Declaration) => string): string =>
    operations.map(write).join('\n');
  const message = (element: string): string =>
    `<wsdl:message name="${element}"><wsdl:part name="parameters" element="acws:${element}"/></wsdl:message>`;
  const literal = '<soap:body use="literal"/>';
  const stem = PORT_NAMES[port];

  const portType = `<wsdl:types><xs:schema>${imports(ACWS, VIDEO)}</xs:schema></wsdl:types>
${each(({ name, replyName }) => message(name) + message(replyName))}
<wsdl:portType name="${stem}PortType">
${each(({ name, replyName }) => `<wsdl:operation name="${name}"><wsdl:input message="acws:${name}"/><wsdl:output message="acws:${replyName}"/></wsdl:operation>`)}
</wsdl:portType>`;
  const service = `<wsdl:import namespace="${ACWS}" location="${address}?wsdl=${stem}PortType.wsdl"/>
<wsdl:binding name="${stem}Binding" type="acws:${stem}PortType">
<soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>
${each(({ name }) => `<wsdl:operation name="${name}"><soap:operation soapAction="" style="document"/><wsdl:input>${literal}</wsdl:input><wsdl:output>${literal}</wsdl:output></wsdl:operation>`)}
</wsdl:binding>
<wsdl:service name="PSIMWsService"><wsdl:port name="${stem}SoapPort" binding="acws:${stem}Binding"><soap:address location="${address}"/></wsdl:port></wsdl:service>`;

  return new Map([
    ['wsdl', definitions(service)],
    [`wsdl=${stem}PortType.wsdl`, definitions(portType)],
    schema(ACWS, imports(ADDRESSING)),
    schema(VIDEO, imports(ACWS)),
    schema(ADDRESSING, ''),
  ]);
}
