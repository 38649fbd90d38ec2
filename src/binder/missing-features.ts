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

const FUNCTION_FAMILIES =
  /^(pg_|array_(in|out|recv|send|to_tsvector|agg_\w+)$|hash_array|jsonb_path_|regexp_|regr_|covar_|quote_|txid_|inet_|ts_|enum_|range_|lo_|xml|has_\w+_privilege$|to_(ascii|ts\w+|reg\w+)$)/;

export const SYSTEM_COLUMNS = words('tableoid ctid xmin xmax cmin cmax');

export function isPostgresType(name: string): boolean {
  return TYPES.has(name) || TYPE_FAMILIES.test(name);
}

export function isPostgresFunction(name: string): boolean {
  return FUNCTIONS.has(name) || FUNCTION_FAMILIES.test(name) || isPostgresType(name);
}
