// The API's reference, drawn from its OpenAPI description.

import { element } from "./dom.js";

const BOUNDS = {
  minimum: "≥",
  exclusiveMinimum: ">",
  maximum: "≤",
  maxLength: "length ≤",
  maxItems: "count ≤",
};

// Backticks mark code.
const prose = (text = "") =>
  text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
const row = (...cells) =>
  element("tr", {}, ...cells.map((cell) => element("td", {}, ...[cell].flat())));

function typeOf(schema) {
  if (schema.$ref) {
    const name = schema.$ref.split("/").pop();
    return [element("a", { href: `#${name}` }, name)];
  }
  if (schema.anyOf) return schema.anyOf.flatMap((each) => [" or ", ...typeOf(each)]).slice(1);
  if (schema.enum) return [schema.enum.join(", ")];
  if (schema.const) return [schema.const];
  if (schema.items) return ["list of ", ...typeOf(schema.items)];
  if (schema.propertyNames) return ["object with any of: ", ...typeOf(schema.propertyNames)];
  if (schema.additionalProperties?.$ref)
    return ["object of ", ...typeOf(schema.additionalProperties)];
  const bounds = Object.entries(BOUNDS).filter(([key]) => key in schema);
  return [
    [schema.type ?? "anything", ...bounds.map(([key, sign]) => `${sign} ${schema[key]}`)].join(
      ", ",
    ),
  ];
}

function bodyOf(content = {}) {
  return Object.entries(content).flatMap(([media, { schema }]) =>
    media.endsWith("json") ? typeOf(schema) : [media],
  );
}

function route({ method, path, description, parameters = [], requestBody, responses }) {
  const rows = [
    ...parameters
      .filter((each) => each.in === "query")
      .map((each) =>
        row(`?${each.name}`, [...typeOf(each.schema), ". ", ...prose(each.description)]),
      ),
    requestBody && row("Request", bodyOf(requestBody.content)),
    ...Object.entries(responses).map(([status, reply]) =>
      row(status, status < 300 ? bodyOf(reply.content) : reply.description),
    ),
  ];
  const title = element("h3", {}, element("b", {}, method.toUpperCase()), ` ${path}`);
  return element(
    "article",
    {},
    title,
    element("p", {}, ...prose(description)),
    element("table", {}, ...rows),
  );
}

function model([id, { description, properties = {} }]) {
  const rows = Object.entries(properties).map(([name, field]) =>
    row(name, typeOf(field), prose(field.description)),
  );
  return element(
    "article",
    { id },
    element("h3", {}, id),
    element("p", {}, ...prose(description)),
    element("table", {}, ...rows),
  );
}

const { paths, components } = await (await fetch("/openapi.json")).json();
const routes = Object.entries(paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({ method, path, ...operation })),
);
const main = document.querySelector("main");
for (const tag of new Set(routes.map((each) => each.tags[0]))) {
  main.append(element("h2", {}, tag), ...routes.filter((each) => each.tags[0] === tag).map(route));
}
main.append(element("h2", {}, "Models"), ...Object.entries(components.schemas).map(model));
