import { ApiError } from '../support/errors.ts';
import type { OperationName } from './model/operations.ts';
import type { Binding } from './wsdl/contract.ts';
import type { SoapRequest } from './wsdl/service.ts';
import { childElements, xmlElement, type XmlElement } from './xml/tree.ts';
import { writeXml } from './xml/writer.ts';

/** Renames and orders the encoded arguments as the appliance's WSDL has them, and adds the token. */
export function buildRequest(
  name: OperationName,
  binding: Binding,
  encoded: XmlElement,
  token: string | undefined,
): SoapRequest {
  const values = childElements(encoded);
  const known = new Set(binding.parameters.values());
  // Dropping a filter or a flag in silence would change what the call means.
  const homeless = values.find((value) => !known.has(value.name));
  if (homeless) {
    const problem = `This appliance's ${name} has no parameter that matches ${homeless.name}.`;
    throw new ApiError('METHOD_NOT_IMPLEMENTED', problem);
  }
  const elements = binding.soap.parameters.flatMap((parameter) => {
    const namespace = binding.soap.namespaces.get(parameter) ?? '';
    if (parameter === binding.context) {
      return [xmlElement(parameter, [], { token: token ?? '' }, namespace)];
    }
    return values
      .filter((value) => value.name === binding.parameters.get(parameter))
      .map((value) => ({ ...value, name: parameter, namespace }));
  });
  return binding.soap.build(elements.map((element) => writeXml(element)).join(''));
}
