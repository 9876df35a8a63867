// GitHub's own description of its API, to check the stand-in's requests, replies and webhooks against.
import { createRequire } from "node:module";
import Ajv from "ajv";
import addFormats from "ajv-formats";

const spec = createRequire(import.meta.url)("@octokit/openapi/generated/api.github.com.json");

function resolve(node) {
  return node?.$ref
    ? resolve(
        node.$ref
          .split("/")
          .slice(1)
          .reduce((parent, key) => parent[key], spec),
      )
    : node;
}

/** OpenAPI 3.0 says `nullable` where JSON Schema wants a null type. */
function toJsonSchema(node) {
  if (Array.isArray(node)) return node.map(toJsonSchema);
  if (node === null || typeof node !== "object") return node;
  const isKeyword = ([key, value]) =>
    (key === "nullable" && typeof value === "boolean") || (key === "discriminator" && value.propertyName);
  const copy = Object.fromEntries(
    Object.entries(node)
      .filter((entry) => !isKeyword(entry))
      .map(([key, value]) => [key, toJsonSchema(value)]),
  );
  if (typeof copy.$ref === "string") copy.$ref = `github${copy.$ref}`;
  return node.nullable === true ? { anyOf: [{ type: "null" }, copy] } : copy;
}

const ajv = addFormats(new Ajv({ strict: false, validateSchema: false, logger: false, inlineRefs: false }));
ajv.addSchema({ components: { schemas: toJsonSchema(spec.components.schemas) } }, "github");
const validators = new Map();

export function violations(schema, value, what): string[] {
  if (!validators.has(schema)) validators.set(schema, ajv.compile(toJsonSchema(schema)));
  const validate = validators.get(schema);
  return validate(value) ? [] : [`${what}: ${ajv.errorsText(validate.errors.slice(-5))}`];
}

const STRINGS = {
  uri: "https://example.test/",
  "uri-template": "https://example.test/",
  "date-time": "2020-01-01T00:00:00Z",
  email: "a@example.test",
};

/** `given`, with a dull value for whatever else the schema requires. */
export function complete(node, given) {
  const schema = resolve(node);
  if (given === undefined && schema.nullable) return null;
  if (given !== undefined && (given === null || typeof given !== "object")) return given;
  if (schema.allOf) return schema.allOf.reduce((value, part) => complete(part, value), given ?? {});
  const choices = schema.oneOf ?? schema.anyOf;
  if (choices && !schema.properties) {
    const fits = (choice) =>
      given === undefined || (resolve(choice).type ?? "object") === (Array.isArray(given) ? "array" : "object");
    return complete(choices.find(fits) ?? choices[0], given);
  }
  if (schema.type === "array") return (given ?? []).map((item) => complete(schema.items, item));
  if (schema.enum) return schema.enum[0];
  if (schema.type === "string") return STRINGS[schema.format] ?? "x";
  if (schema.type === "boolean") return false;
  if (schema.type === "integer" || schema.type === "number") return 1;
  const keys = new Set([...(schema.required ?? []), ...Object.keys(given ?? {})]);
  return Object.fromEntries(
    [...keys].map((key) => [
      key,
      schema.properties?.[key] ? complete(schema.properties[key], given?.[key]) : given?.[key],
    ]),
  );
}

export function webhookSchema(event: string, action: string) {
  return spec.components.schemas[["webhook", event.replace("_", "-"), action].filter(Boolean).join("-")];
}

/** The documented operation behind a route such as "GET /app". */
export function operation(route: string) {
  const [method, path] = route.split(" ");
  const found = spec.paths[path]?.[method.toLowerCase()];
  if (!found) throw new Error(`GitHub has no ${route}`);
  return {
    query: (found.parameters ?? [])
      .map(resolve)
      .filter((parameter) => parameter.in === "query")
      .map(({ name }) => name),
    body: resolve(found.requestBody)?.content["application/json"].schema,
    documents: (status: number) => status in found.responses,
    reply: (status: number) => resolve(found.responses[status])?.content?.["application/json"]?.schema,
  };
}
