/** Names that PostgreSQL knows. Where Midas lacks one, it is unsupported rather than undefined. */

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

const TYPES = words(`
  aclitem bit box cid cidr circle inet int2vector jsonpath line lseg macaddr
  macaddr8 money oidvector path pg_lsn pg_snapshot point polygon tid
  anyrange anymultirange anycompatiblerange anycompatiblemultirange cstring event_trigger internal
  tsquery tsvector txid_snapshot varbit xid xid8 xml
`);

const TYPE_FAMILIES =
  /^((int4|int8|num|ts|tstz|date)(multi)?range|reg(collation|config|dictionary|oper|operator))$/;

const FUNCTIONS = words(`
  current_query
  setseed shobj_description
`);

const FUNCTION_FAMILIES = [
  /^(pg|jsonb_path|regexp|regr|covar|quote|txid|inet|ts|enum|range|lo)_/,
  /^(hash_array|xml)/,
  /^array_(in|out|recv|send|to_tsvector|agg_\w+)$/,
  /^has_\w+_privilege$/,
  /^to_(ascii|ts\w+|reg\w+)$/,
];

export const SYSTEM_COLUMNS = words('tableoid ctid xmin xmax cmin cmax');

export function isPostgresType(name: string): boolean {
  return TYPES.has(name) || TYPE_FAMILIES.test(name);
}

export function isPostgresFunction(name: string): boolean {
  const isOfFamily = FUNCTION_FAMILIES.some((family) => family.test(name));
  return FUNCTIONS.has(name) || isOfFamily || isPostgresType(name);
}
