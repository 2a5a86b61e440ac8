/** WSDLs in the layout that Apache CXF publishes, written without the client's generator. */
import { ACWS } from './xml.ts';

const HOST = 'http://appliance.invalid:8080';
export const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';
const WSDL = `xmlns:wsdl="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" ${XS}`;

/** `name` is a string, `name:type` has that type, and anything with a `<` is taken as it is. */
const particle = (spec: string) => {
  if (spec.startsWith('<')) return spec;
  const [name, type = name === 'secCtx' ? 'securityContext' : undefined] = spec.split(':');
  return `<xs:element minOccurs="0" name="${name}" type="${type ? `tns:${type}` : 'xs:string'}"/>`;
};

export type Operations = Record<string, { in: string[]; out?: string[] }>;

export function cxf(port: string, operations: Operations, declarations = '') {
  const path = `/acws/services/${port}`;
  const each = (write: (name: string) => string) => Object.keys(operations).map(write).join('\n');
  const wrapper = (name: string, parts: string[] = []) => `
    <xs:element name="${name}" type="tns:${name}"/>
    <xs:complexType name="${name}"><xs:sequence>${parts.map(particle).join('')}</xs:sequence></xs:complexType>`;
  const literal = '<soap:body use="literal"/>';
  return {
    [`${path}?wsdl`]: `<?xml version='1.0' encoding='UTF-8'?>
<wsdl:definitions name="Service" targetNamespace="urn:impl" xmlns:tns="urn:impl" xmlns:ns1="${ACWS}"
    xmlns:xformat="http://cxf.apache.org/bindings/xformat" xmlns:http="http://schemas.xmlsoap.org/wsdl/http/" ${WSDL}>
  <wsdl:import location="${HOST}${path}?wsdl=Interface.wsdl" namespace="${ACWS}"/>
  <wsdl:binding name="SoapBinding" type="ns1:Interface">
    <soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>
    ${each(
      (name) => `<wsdl:operation name="${name}">
      <soap:operation soapAction="urn:${name}" style="document"/>
      <wsdl:input name="${name}">${literal}</wsdl:input>
      <wsdl:output name="${name}Response">${literal}</wsdl:output>
      <wsdl:fault name="AcWsFault"><soap:fault name="AcWsFault" use="literal"/></wsdl:fault>
    </wsdl:operation>`,
    )}
  </wsdl:binding>
  <wsdl:binding name="XmlBinding" type="ns1:Interface"><xformat:binding/></wsdl:binding>
  <wsdl:service name="Service">
    <wsdl:port binding="tns:XmlBinding" name="XmlPort"><http:address location="${HOST}${path}xml"/></wsdl:port>
    <wsdl:port binding="tns:SoapBinding" name="SoapPort"><soap:address location="${HOST}${path}"/></wsdl:port>
  </wsdl:service>
</wsdl:definitions>`,

    [`${path}?wsdl=Interface.wsdl`]: `<?xml version='1.0' encoding='UTF-8'?>
<wsdl:definitions name="Interface" targetNamespace="${ACWS}" xmlns:tns="${ACWS}" ${WSDL}>
  <wsdl:types>
    <xs:schema><xs:import namespace="${ACWS}" schemaLocation="${HOST}${path}?xsd=types.xsd"/></xs:schema>
  </wsdl:types>
  <wsdl:message name="AcWsFault"><wsdl:part element="tns:AcWsFault" name="fault"/></wsdl:message>
  ${each(
    (
      name,
    ) => `<wsdl:message name="${name}In"><wsdl:part element="tns:${name}" name="parameters"/></wsdl:message>
  <wsdl:message name="${name}Out"><wsdl:part element="tns:${name}Response" name="parameters"/></wsdl:message>`,
  )}
  <wsdl:portType name="Interface">
    ${each(
      (name) => `<wsdl:operation name="${name}">
      <wsdl:input message="tns:${name}In" name="${name}"/>
      <wsdl:output message="tns:${name}Out" name="${name}Response"/>
      <wsdl:fault message="tns:AcWsFault" name="AcWsFault"/>
    </wsdl:operation>`,
    )}
  </wsdl:portType>
</wsdl:definitions>`,

    [`${path}?xsd=types.xsd`]: `<?xml version='1.0' encoding='UTF-8'?>
<xs:schema elementFormDefault="unqualified" targetNamespace="${ACWS}" xmlns:tns="${ACWS}" ${XS}>
  ${declarations}
  <xs:element name="AcWsFault" type="xs:string"/>
  <xs:complexType name="securityContext"><xs:sequence/><xs:attribute name="token" type="xs:string"/></xs:complexType>
  ${each((name) => wrapper(name, operations[name].in) + wrapper(`${name}Response`, operations[name].out))}
</xs:schema>`,
  };
}

/** The documents, with one of them changed. Fails if there was nothing to change. */
export function edited(
  documents: Record<string, string>,
  query: string,
  from: string | RegExp,
  to: string,
) {
  const key = Object.keys(documents).find((each) => each.endsWith(`?${query}`));
  const text = documents[key].replace(from, to);
  if (text === documents[key]) throw new Error(`${query} does not hold ${from}.`);
  return { ...documents, [key]: text };
}
