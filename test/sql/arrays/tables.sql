-- Arrays sort by their elements, with NULL last, and only then by their dimensions.
CREATE TABLE lists (a int[] UNIQUE);
INSERT INTO lists VALUES ('{2}'), ('{1,NULL}'), ('{1,2}'), ('{{1,2}}'), ('{{1},{2}}'), ('[0:1]={1,2}'), ('{1}'), ('{}'), (NULL);
SELECT a FROM lists ORDER BY a;
--> {}
--> {1}
--> [0:1]={1,2}
--> {1,2}
--> {{1,2}}
--> {{1},{2}}
--> {1,NULL}
--> {2}
--> NULL
SELECT min(a), max(a), count(DISTINCT a) FROM lists;
--> {}|{2}|8
SELECT a FROM lists WHERE a > '{1,2}' AND a <= '{1,NULL}' ORDER BY a DESC;
--> {1,NULL}
--> {{1},{2}}
--> {{1,2}}
SELECT count(*) FROM lists AS l JOIN lists AS r USING (a);
--> 8
INSERT INTO lists VALUES (ARRAY[1, NULL]);
--> ERROR 23505 duplicate key value violates unique constraint "lists_a_key"

-- Equal arrays group together, however their elements are written.
SELECT count(DISTINCT a) FROM (VALUES ('{1.0,10}'::numeric[]), ('{1.00,10.0}'), ('{1,1}'), ('{0}'), ('{0.0}')) AS v (a);
--> 3
SELECT count(DISTINCT a) FROM (VALUES ('{0,NaN}'::float8[]), ('{-0,NaN}'), ('{0,NULL}')) AS v (a);
--> 2
SELECT count(DISTINCT a) FROM (VALUES ('{"a "}'::bpchar[]), ('{a}')) AS v (a);
--> 1
SELECT count(DISTINCT a) FROM (VALUES ('{"1 day"}'::interval[]), ('{24:00}')) AS v (a);
--> 1
SELECT n, '{NaN}'::float8[] || n, '{Infinity}'::float8[] || n FROM generate_series(1, 1) AS n;
--> 1|{NaN,1}|{Infinity,1}

CREATE TABLE posts (id int, tags varchar(3)[] NOT NULL DEFAULT '{}' CHECK (cardinality(tags) < 3), first text GENERATED ALWAYS AS (tags[1]) STORED);
CREATE INDEX ON posts ((tags[2]));
CREATE INDEX ON posts (tags array_ops);
CREATE INDEX ON posts (id array_ops);
--> ERROR 42804 operator class "array_ops" does not accept data type integer
INSERT INTO posts VALUES (1, '{a,b}'), (2, ARRAY['b']), (3, DEFAULT), (4, ARRAY[12]);
INSERT INTO posts VALUES (5, '{long}');
--> ERROR 22001 value too long for type character varying(3)
INSERT INTO posts VALUES (5, '{a,b,c}');
--> ERROR 23514 new row for relation "posts" violates check constraint "posts_tags_check"
INSERT INTO posts VALUES (5, 'a'::text);
--> ERROR 42804 column "tags" is of type character varying[] but expression is of type text
SELECT id, first FROM posts WHERE 'b' = ANY (tags);
--> 1|a
--> 2|b
SELECT id FROM posts WHERE tags[2] = 'b';
--> 1
SELECT tag, array_agg(id ORDER BY id DESC) FROM posts, unnest(tags) AS tag GROUP BY tag ORDER BY tag;
--> 12|{4}
--> a|{1}
--> b|{2,1}
ALTER TABLE posts ADD scores int[] DEFAULT '{1,2}';
ALTER TABLE posts ALTER scores TYPE numeric(3, 1)[];
INSERT INTO posts (id) VALUES (6) RETURNING scores;
--> {1.0,2.0}
SELECT DISTINCT scores FROM posts;
--> {1.0,2.0}
CREATE TABLE notes (list int[] REFERENCES lists (a) ON DELETE CASCADE);
INSERT INTO notes VALUES ('{1,2}'), ('{2}');
INSERT INTO notes VALUES ('{3}');
--> ERROR 23503 insert or update on table "notes" violates foreign key constraint "notes_list_fkey"
DELETE FROM lists WHERE a[1] = 2 AND cardinality(a) = 1;
SELECT * FROM notes;
--> {1,2}

-- Gathering rows.
SELECT array_agg(n), array_agg(nullif(n, 2)), array_agg(ARRAY[n, -n]), array_agg(n) FILTER (WHERE false) FROM generate_series(1, 3) AS n;
--> {1,2,3}|{1,NULL,3}|{{1,-1},{2,-2},{3,-3}}|NULL
SELECT array_agg(a) FROM (VALUES (ARRAY[1]), (NULL)) AS v (a);
--> ERROR 22004 cannot accumulate null arrays
SELECT array_agg(a) FROM (VALUES (ARRAY[1]), (ARRAY[1, 2])) AS v (a);
--> ERROR 2202E cannot accumulate arrays of different dimensionality
SELECT array_agg('{}'::int[]);
--> ERROR 2202E cannot accumulate empty arrays
SELECT array_agg(NULL);
--> ERROR 42725 function array_agg(unknown) is not unique
SELECT ARRAY(SELECT id FROM posts ORDER BY id DESC), ARRAY(SELECT 1 WHERE false), ARRAY(SELECT ARRAY[id] FROM posts ORDER BY id LIMIT 2);
--> {6,4,3,2,1}|{}|{{1},{2}}
SELECT id, ARRAY(SELECT o.id FROM posts AS o WHERE o.id < p.id ORDER BY o.id DESC) FROM posts AS p ORDER BY id;
--> 1|{}
--> 2|{1}
--> 3|{2,1}
--> 4|{3,2,1}
--> 6|{4,3,2,1}
SELECT id, ARRAY(SELECT o.id FROM posts AS o WHERE o.id % 2 = p.id ORDER BY -o.id) FROM posts AS p ORDER BY id;
--> 1|{3,1}
--> 2|{}
--> 3|{}
--> 4|{}
--> 6|{}
SELECT id, ARRAY(SELECT upper(tag) FROM unnest(tags) AS tag) FROM posts ORDER BY id;
--> 1|{A,B}
--> 2|{B}
--> 3|{}
--> 4|{12}
--> 6|{}
SELECT id % 2, ARRAY(SELECT generate_series(1, min(id))) FROM posts GROUP BY 1 ORDER BY 1;
--> 0|{1,2}
--> 1|{1}
SELECT ARRAY(SELECT p.first) FROM posts AS p GROUP BY id;
--> ERROR 42803 subquery uses ungrouped column "p.first" from outer query
SELECT ARRAY(SELECT 1, 2);
--> ERROR 42601 subquery must return only one column
