/** Every field in a JSON value with its type, as in `.changes[].path: string`. */
export function fieldsOf(value, above = ''): string[] {
  if (value === null) return [`${above}: null`];
  if (typeof value !== 'object') return [`${above}: ${typeof value}`];
  const inner = Array.isArray(value)
    ? value.flatMap((item) => fieldsOf(item, `${above}[]`))
    : Object.entries(value).flatMap(([key, item]) => fieldsOf(item, `${above}.${key}`));
  return [...new Set([`${above}: ${Array.isArray(value) ? 'list' : 'object'}`, ...inner])];
}

/** Every field and fixed word that a JSON schema allows, as in `.actions[].json.arrays=union`. */
export function allowedBy(schema, above = ''): string[] {
  const { properties = {}, items, oneOf = [], anyOf = [] } = schema;
  const at = properties.type?.const ? `${above}.${properties.type.const}` : above;
  return [
    ...(schema.enum ?? []).map((word) => `${at}=${word}`),
    ...Object.entries(properties).flatMap(([key, field]) => [`${at}.${key}`, ...allowedBy(field, `${at}.${key}`)]),
    ...(items ? allowedBy(items, `${at}[]`) : []),
    ...[...oneOf, ...anyOf].flatMap((option) => allowedBy(option, at)),
  ];
}
