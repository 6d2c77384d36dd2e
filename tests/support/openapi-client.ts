import Ajv from 'ajv/dist/2020';
import { OpenAPIClientAxios } from 'openapi-client-axios';

const PREFIX = '/multi-tenant';

/** The plugin's operations in a document, by a label such as `GET /me`. */
export const operationsIn = ({ paths }) =>
  Object.fromEntries(
    Object.entries(paths)
      .filter(([path]) => path.startsWith(`${PREFIX}/`))
      .flatMap(([path, item]) =>
        Object.entries(item).map(([method, operation]) => [
          `${method.toUpperCase()} ${path.slice(PREFIX.length)}`,
          operation,
        ])
      )
  );

/** Why a value does not fit a body of the document. Empty if it does. */
export function faultsIn({ components }, { content }, value) {
  const ajv = new Ajv({ strict: false, validateFormats: false, allErrors: true });
  const { schema } = content['application/json'];
  return ajv.validate({ ...schema, components }, value) ? [] : ajv.errors;
}

/**
 * Calls an operation through a client that knows only the document, and fails unless the request
 * and the answer are as it says. The client takes an undeclared parameter for part of the query.
 */
export async function clientFrom(document, app) {
  const client = await new OpenAPIClientAxios({
    definition: structuredClone(document),
    withServer: { url: `${app.url}/api` },
    axiosConfigDefaults: { validateStatus: null, proxy: false },
  }).init();
  const operations = operationsIn(document);

  return async ({ headers }, label, parameters = {}, data = undefined) => {
    const { operationId, requestBody, responses, parameters: declared } = operations[label];
    const body = data && { data };
    const response = await client[operationId](parameters, body, { headers });
    const { status } = response;
    const described = responses[status];

    expect(declared.map(({ name }) => name)).toEqual(
      expect.arrayContaining(Object.keys(parameters))
    );
    expect(Object.keys(responses)).toContain(String(status));
    if (body) expect(faultsIn(document, requestBody, body)).toEqual([]);
    if (response.data === '') expect(described.content).toBeUndefined();
    else expect([label, faultsIn(document, described, response.data)]).toEqual([label, []]);
    return { status, data: response.data.data, code: response.data.error?.details?.code };
  };
}
