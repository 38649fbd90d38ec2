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
  age bit_and bit_or bit_xor cardinality col_description convert convert_from convert_to corr
  cume_dist current_query current_schemas currval date_bin decode dense_rank encode first_value
  format format_type gen_random_uuid generate_subscripts get_bit get_byte is_normalized lag
  last_value lastval lead mode nextval normalize nth_value ntile num_nonnulls num_nulls
  obj_description overlaps overlay parse_ident percent_rank rank row_number row_to_json set_bit
  set_byte setseed setval sha224 sha256 sha384 sha512 shobj_description similar_to_escape
  string_to_array string_to_table timeofday trim_array unistr unnest width_bucket
`);

const FUNCTION_FAMILIES =
  /^(pg_|array_|jsonb?_|regexp_|regr_|covar_|percentile_|quote_|txid_|inet_|ts_|enum_|range_|lo_|xml|has_\w+_privilege$|to_(char|date|number|timestamp|ascii|hex|jsonb?|ts\w+|reg\w+)$)/;

export const SYSTEM_COLUMNS = words('tableoid ctid xmin xmax cmin cmax');

export function isPostgresType(name: string): boolean {
  return TYPES.has(name) || TYPE_FAMILIES.test(name);
}

export function isPostgresFunction(name: string): boolean {
  return FUNCTIONS.has(name) || FUNCTION_FAMILIES.test(name) || isPostgresType(name);
}
