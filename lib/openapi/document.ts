import { z } from "zod";
import { HOSTED_OPERATIONS } from "./hosted-operations";
import { LOG_OPERATIONS } from "./log-operations";
import { PARAMETERS, type Operation } from "./operation";
import { OWN_OPERATIONS } from "./own-operations";
import { RULE_OPERATIONS } from "./rule-operations";
import { NAMED_SCHEMAS } from "./schemas";

/** A test holds this against the routes in app/. */
export const OPERATIONS = [
  ...HOSTED_OPERATIONS,
  ...RULE_OPERATIONS,
  ...OWN_OPERATIONS,
  ...LOG_OPERATIONS,
];

const TEXT = { schema: { type: "string" } };
const UNTYPED_CONTENT = {
  file: { "application/octet-stream": {} },
  text: { "text/plain": TEXT },
  events: { "text/event-stream": TEXT },
};
const UNNAMED = "unnamed";

/** The control API as OpenAPI 3.1. */
export function createOpenApiDocument(version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const operation of OPERATIONS) {
    const [method, path] = operation.route.split(" ");
    paths[path] = { ...paths[path], [method.toLowerCase()]: describeOperation(operation, path) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Metricfold control API", version },
    servers: [{ url: "/" }],
    paths,
    components: {
      schemas: toJsonSchemas(NAMED_SCHEMAS),
      securitySchemes: {
        basic: { type: "http", scheme: "basic", description: "The tenant and the key." },
        bearer: { type: "http", scheme: "bearer", description: "TENANT:KEY" },
      },
    },
  };
}

function describeOperation(operation: Operation, path: string): object {
  const { route, scope, summary, body, answer, etag } = operation;
  return {
    operationId: route.toLowerCase().replace(/\W+/g, "_").replace(/_$/, ""),
    summary,
    security: scope ? [{ basic: [scope] }, { bearer: [scope] }] : [],
    parameters: describeParameters(operation, path),
    requestBody: body && { required: true, content: contentOf(body) },
    responses: {
      200: {
        description: "Success",
        headers: etag && { ETag: { description: "The version of the segment's rules.", ...TEXT } },
        content: answer && contentOf(answer),
      },
      default: {
        description: "The place, the cause and the way out",
        content: UNTYPED_CONTENT.text,
      },
    },
  };
}

function describeParameters({ query = [], etag }: Operation, path: string): object[] {
  const ifMatch = {
    name: "If-Match",
    in: "header",
    description: "The rules' ETag, or * for any. It may be left out only while there are none.",
  };
  return [
    ...Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => ({
      name,
      in: "path",
      required: true,
    })),
    ...query.map((entry) => {
      const [name, description] = Array.isArray(entry) ? entry : [entry, PARAMETERS[entry]];
      return { name, in: "query", description };
    }),
    ...(etag === "takes" ? [ifMatch] : []),
  ].map((parameter) => ({ ...parameter, ...TEXT }));
}

function contentOf(content: z.ZodType | keyof typeof UNTYPED_CONTENT): object {
  if (typeof content === "string") return UNTYPED_CONTENT[content];
  const name = Object.keys(NAMED_SCHEMAS).find((each) => NAMED_SCHEMAS[each] === content);
  const schema = name
    ? { $ref: referenceTo(name) }
    : toJsonSchemas({ ...NAMED_SCHEMAS, [UNNAMED]: content })[UNNAMED];
  return { "application/json": { schema } };
}

/** Where one of them holds another, it refers to it. */
function toJsonSchemas(named: Record<string, z.ZodType>): Record<string, object> {
  const registry = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(named)) registry.add(schema, { id });
  const { schemas } = z.toJSONSchema(registry, { io: "input", uri: referenceTo });
  return Object.fromEntries(
    Object.entries(schemas).map(([id, { $id, $schema, ...schema }]) => [id, schema]),
  );
}

function referenceTo(name: string): string {
  return `#/components/schemas/${name}`;
}
