/** Names that PostgreSQL knows. Where Midas lacks one, it is unsupported rather than undefined. */

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

const TYPES = words(`
  aclitem bit box char cid cidr circle inet int2vector json jsonb jsonpath line lseg macaddr
  macaddr8 money oidvector path pg_lsn pg_snapshot point polygon record refcursor tid
  tsquery tsvector txid_snapshot uuid varbit xid xid8 xml
`);

const TYPE_FAMILIES =
  /^((int4|int8|num|ts|tstz|date)(multi)?range|reg(class|collation|config|dictionary|namespace|oper|operator|proc|procedure|role|type))$/;

const FUNCTIONS = words(`
  cardinality cume_dist current_query current_schemas dense_rank
  first_value format_type gen_random_uuid generate_subscripts lag last_value lead mode
  nth_value ntile parse_ident percent_rank rank row_number row_to_json
  setseed shobj_description string_to_array string_to_table trim_array unnest
`);

const FUNCTION_FAMILIES =
  /^(pg_|array_|jsonb?_|regexp_|regr_|covar_|percentile_|quote_|txid_|inet_|ts_|enum_|range_|lo_|xml|has_\w+_privilege$|to_(ascii|jsonb?|ts\w+|reg\w+)$)/;

export const SYSTEM_COLUMNS = words('tableoid ctid xmin xmax cmin cmax');

export function isPostgresType(name: string): boolean {
  return TYPES.has(name) || TYPE_FAMILIES.test(name);
}

export function isPostgresFunction(name: string): boolean {
  return FUNCTIONS.has(name) || FUNCTION_FAMILIES.test(name) || isPostgresType(name);
}
