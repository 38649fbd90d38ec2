SELECT array_dims(a), array_ndims(a), cardinality(a), array_length(a, 2), array_lower(a, 1), array_upper(a, 1), array_length(a, 0)
  FROM (VALUES ('[0:1][1:3]={{1,2,3},{4,5,6}}'::int[]), ('{}'), ('{1}'), (NULL)) AS v (a);
--> NULL|NULL|0|NULL|NULL|NULL|NULL
--> NULL|NULL|NULL|NULL|NULL|NULL|NULL
--> [0:1][1:3]|2|6|3|0|1|NULL
--> [1:1]|1|1|NULL|1|1|NULL
SELECT cardinality('{1}');
--> ERROR 42804 could not determine polymorphic type because input has type unknown

-- Concatenation keeps the lower bound, and finds a type for both sides.
SELECT ARRAY[1] || 2, 0.5 || ARRAY[1], ARRAY[1] || ARRAY[2::int8], ARRAY[1] || '{2}', ARRAY['a'] || 'b'::varchar;
--> {1,2}|{0.5,1}|{1,2}|{1,2}|{a,b}
SELECT 1 || '[5:5]={2}'::int[], '[5:5]={2}'::int[] || 3, '[5:5]={2}'::int[] || '[0:0]={3}'::int[];
--> [5:6]={1,2}|[5:6]={2,3}|[5:6]={2,3}
SELECT ARRAY[[1, 2]] || ARRAY[3, 4], ARRAY[3, 4] || ARRAY[[1, 2]], ARRAY[[1]] || ARRAY[[2], [3]];
--> {{1,2},{3,4}}|{{3,4},{1,2}}|{{1},{2},{3}}
SELECT NULL::int[] || 1, ARRAY[1] || NULL, ARRAY[1] || NULL::int, array_cat('{}'::int[], NULL), array_append(NULL, 'x');
--> {1}|{1}|{1,NULL}|{}|{x}
SELECT ARRAY['a'] || 'b';
--> ERROR 22P02 malformed array literal: "b"
SELECT ARRAY[1] || 'b'::text;
--> ERROR 42883 operator does not exist: integer[] || text
SELECT ARRAY[[1]] || 2;
--> ERROR 22000 argument must be empty or one-dimensional array
SELECT ARRAY[[1]] || ARRAY[1, 2];
--> ERROR 2202E cannot concatenate incompatible arrays
SELECT ARRAY[[1]] || ARRAY[[1, 2]];
--> ERROR 2202E cannot concatenate incompatible arrays
SELECT ARRAY[[[1]]] || ARRAY[1];
--> ERROR 2202E cannot concatenate incompatible arrays

SELECT array_position(a, 2), array_position(a, 2, 2), array_position(a, NULL), array_position(a, 9), array_positions(a, 2.0)
  FROM (VALUES ('[0:3]={1,2,NULL,2}'::int[]), ('{}'), (NULL)) AS v (a);
--> 1|3|2|NULL|{1,3}
--> NULL|NULL|NULL|NULL|NULL
--> NULL|NULL|NULL|NULL|{}
SELECT array_position(ARRAY[[1]], 1);
--> ERROR 0A000 searching for elements in multidimensional arrays is not supported
SELECT array_position(ARRAY[1], 1, NULL);
--> ERROR 22004 initial position must not be null
SELECT array_remove('[0:2]={1,NULL,1}'::int[], 1), array_remove(ARRAY[1, NULL], NULL), array_remove(ARRAY[1], 1);
--> [0:0]={NULL}|{1}|{}
SELECT array_remove(ARRAY[[1]], 1);
--> ERROR 0A000 removing elements from multidimensional arrays is not supported
SELECT array_replace(ARRAY[[1, NULL]], NULL, 2.5), array_replace(ARRAY['a', 'b'], 'a', NULL);
--> {{1,2.5}}|{NULL,b}
SELECT array_fill(7, ARRAY[2, 1]), array_fill(NULL::text, '{2}', '{0}'), array_fill(1, '{}'), array_fill(1, '{0}');
--> {{7},{7}}|[0:1]={NULL,NULL}|{}|{}
SELECT array_fill(1, NULL);
--> ERROR 22004 dimension array or low bound array cannot be null
SELECT array_fill(1, '{1,NULL}');
--> ERROR 22004 dimension values cannot be null
SELECT array_fill(1, '{1}', '{1,1}');
--> ERROR 2202E wrong number of array subscripts
SELECT array_fill(1, '{-1}');
--> ERROR 54000
SELECT array_fill(1, '{100000,100000}');
--> ERROR 54000
SELECT array_fill(ARRAY[1], '{1}');
--> ERROR 42704 could not find array type for data type integer[]
SELECT trim_array('[4:6]={1,2,3}'::int[], 1), trim_array(ARRAY[[1, 2], [3, 4]], 1), trim_array('{}'::int[], 0);
--> {1,2}|{{1,2}}|{}
SELECT trim_array(ARRAY[1], 2);
--> ERROR 2202E number of elements to trim must be between 0 and 1
SELECT width_bucket(x, ARRAY[1, 5, 10]) FROM (VALUES (0), (1), (7.5), (10)) AS v (x) ORDER BY x;
--> 0
--> 1
--> 2
--> 3
SELECT width_bucket(1, ARRAY[1, NULL]);
--> ERROR 22004 thresholds array must not contain NULLs

-- Containment ignores dimensions and repeats, and never finds a NULL.
SELECT ARRAY[[1, 2]] @> '{2,2}', ARRAY[1] @> '{}', ARRAY[1, NULL] @> '{NULL}', ARRAY[1] <@ '{1,NULL}', ARRAY[1, NULL] && '{2,NULL}';
--> t|t|f|t|f
SELECT ARRAY(SELECT generate_series(100, 1, -1)) @> ARRAY(SELECT generate_series(1, n)) FROM (VALUES (100), (101)) AS v (n) ORDER BY n;
--> t
--> f
SELECT ARRAY[1] @> ARRAY[1.0];
--> ERROR 42883 operator does not exist: integer[] @> numeric[]
SELECT ARRAY[1] = ARRAY[1::int8];
--> ERROR 42883 operator does not exist: integer[] = bigint[]

-- Text.
SELECT string_to_array('a,,b', ','), string_to_array('a,,b', ',', ''), string_to_array('a😀', NULL), string_to_array('ab', ''), string_to_array('', ','), string_to_array(NULL, ',');
--> {a,"",b}|{a,NULL,b}|{a,😀}|{ab}|{}|NULL
SELECT * FROM string_to_table('x--y--z', '--', 'y');
--> NULL
--> x
--> z
SELECT string_to_table('xy', NULL);
--> x
--> y
SELECT array_to_string(ARRAY[[1, NULL], [3, 4]], '-'), array_to_string(ARRAY[true, NULL], ',', '*'), array_to_string(ARRAY[1], NULL);
--> 1-3-4|t,*|NULL
SELECT regexp_match('ab12', '([a-z]+)(x)?(\d)'), regexp_match('AB', 'b', 'i'), regexp_match('a', 'b');
--> {ab,NULL,1}|{B}|NULL
SELECT regexp_match('a', 'a', 'g');
--> ERROR 22023 regexp_match() does not support the "global" option
SELECT regexp_matches('a1b2', '(\w)(\d)', 'g');
--> {a,1}
--> {b,2}
SELECT regexp_matches('a1b2', '\d');
--> {1}
SELECT regexp_split_to_array('a  b c', '\s+'), regexp_split_to_array('abc', '');
--> {a,b,c}|{a,b,c}
SELECT parse_ident(' Big . "Quo""ted".é '), parse_ident('s.f(int)', strict => false);
--> {big,"Quo\"ted",é}|{s,f}
SELECT parse_ident('s.f(int)');
--> ERROR 22023 string is not a valid identifier: "s.f(int)"
SELECT parse_ident('s.');
--> ERROR 22023 string is not a valid identifier: "s."
SELECT parse_ident('"s');
--> ERROR 22023 string is not a valid identifier: ""s"
SELECT parse_ident('""');
--> ERROR 22023 string is not a valid identifier: """"

-- Rows.
SELECT * FROM unnest(ARRAY[[3, NULL], [1, 2]]) WITH ORDINALITY ORDER BY 2;
--> 3|1
--> NULL|2
--> 1|3
--> 2|4
SELECT unnest(NULL::int[]);
--> (no rows)
SELECT generate_subscripts('[4:5]={a,b}'::text[], 1, true), 1 LIMIT 1;
--> 5|1
SELECT * FROM generate_subscripts(ARRAY[[1, 2, 3]], 2);
--> 1
--> 2
--> 3
SELECT * FROM generate_subscripts(ARRAY[1], 2);
--> (no rows)

-- Arguments by name, and an array for a variadic parameter.
SELECT concat(VARIADIC ARRAY[1, NULL, 2]), concat_ws('-', VARIADIC ARRAY['a', 'b']), concat(VARIADIC NULL::int[]), concat(VARIADIC '{}'::int[]);
--> 12|a-b|NULL|
SELECT format('%s/%s', VARIADIC ARRAY[[true], [false]]), format('none', VARIADIC NULL::text[]), num_nulls(VARIADIC ARRAY[1, NULL]);
--> t/f|none|1
SELECT concat(VARIADIC 1);
--> ERROR 42804 VARIADIC argument must be an array
SELECT make_interval(days => 2, years => 1), make_interval(1, secs => 0.5), make_interval(), make_date(day => 3, month => 2, year => 2001);
--> 1 year 2 days|1 year 00:00:00.5|00:00:00|2001-02-03
SELECT make_interval(1, years => 1);
--> ERROR 42883 function make_interval(integer, years => integer) does not exist
SELECT make_interval(days => 1, 2);
--> ERROR 42601 positional argument cannot follow named argument
SELECT make_interval(days => 1, days => 2);
--> ERROR 42601 argument name "days" used more than once
SELECT make_interval(fortnights => 1);
--> ERROR 42883 function make_interval(fortnights => integer) does not exist
SELECT array_element(ARRAY[1], 1) IS NULL FROM (SELECT 1) AS v WHERE false;
--> ERROR 42883 function array_element(integer[], integer) does not exist
SELECT current_schemas(false), current_schemas(true);
--> {public}|{pg_catalog,public}
