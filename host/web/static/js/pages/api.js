// The API's reference, drawn from its OpenAPI description.

import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { card, heading, table } from "../parts.js";

export const title = "JSON API";

export async function show({ root }) {
  const { info, paths, components } = await get("openapi.json");
  const calls = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, call]) => ({ path, method, ...call })),
  );
  const tags = [...new Set(calls.map((call) => call.tags[0]))];
  fill(
    root,
    heading(
      title,
      prose(info.description),
      h("a.button", { href: "api/openapi.json" }, "OpenAPI file"),
    ),
    tags.map((tag) => card(tag, calls.filter((call) => call.tags[0] === tag).map(describeCall))),
    card("Objects", Object.entries(components.schemas).map(describeObject)),
  );
}

const prose = (text = "") => text.split("`").map((part, at) => (at % 2 ? h("code", part) : part));

function describeCall({ method, path, description, parameters, requestBody, responses }) {
  const json = (message) => message?.content?.["application/json"]?.schema;
  const [takes, gives] = [json(requestBody), json(responses[200])];
  return h(
    "details",
    h(
      "summary",
      h("code", `${method.toUpperCase()} ${path}`),
      " ",
      h("span.quiet", prose(description)),
    ),
    h("p", takes && `Takes ${typeOf(takes)}. `, gives && `Gives ${typeOf(gives)}.`),
    parameters && keys(parameters.map(({ name, schema, required }) => [name, schema, required])),
  );
}

function describeObject([name, { description, properties = {}, required = [] }]) {
  const rows = Object.entries(properties).map(([key, schema]) => [
    key,
    schema,
    required.includes(key),
  ]);
  return h(
    "details",
    h("summary", h("code", name), " ", h("span.quiet", prose(description))),
    keys(rows),
  );
}

function keys(rows) {
  const columns = [
    ["Name", ([name]) => h("code", name), "tight"],
    ["Type", ([, schema, required]) => `${typeOf(schema)}${required ? "" : ", optional"}`],
    ["Meaning", ([, schema]) => prose(schema.description), "quiet"],
  ];
  return table(columns, rows);
}

function typeOf(schema) {
  if (schema.$ref) return schema.$ref.split("/").at(-1);
  if (schema.anyOf) return schema.anyOf.map(typeOf).join(" or ");
  if (schema.enum) return schema.enum.join(", ");
  return schema.type === "array"
    ? `list of ${typeOf(schema.items)}`
    : (schema.format ?? schema.type);
}
