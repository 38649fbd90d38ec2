CREATE TABLE grid (id int PRIMARY KEY, line int[], square text[], codes varchar(2)[]);
INSERT INTO grid VALUES (1, '{10,20,30}', '{{a,b,c},{d,e,f}}', '{ab}'), (2, '[-1:0]={5,NULL}', '{}', NULL);

SELECT line[0], line[-1], line[1], line[4], line[NULL], line[1][1], line[1.6] FROM grid ORDER BY id;
--> NULL|NULL|10|NULL|NULL|NULL|20
--> NULL|5|NULL|NULL|NULL|NULL|NULL
SELECT square[2][3], square[2], square[3][1], square[id][id + 1] FROM grid ORDER BY id;
--> f|NULL|NULL|b
--> NULL|NULL|NULL|NULL
SELECT line[2:], line[:-1], line[:], line[3:2], line[-5:2], line[1:NULL], line[1:1][1:1] FROM grid ORDER BY id;
--> {20,30}|{}|{10,20,30}|{}|{10,20}|NULL|{}
--> {}|{5}|{5,NULL}|{}|{5,NULL}|NULL|{}
SELECT square[2:2], square[1:2][2:3], square[2][2:], square[:][3:9] FROM grid WHERE id = 1;
--> {{d,e,f}}|{{b,c},{e,f}}|{{b,c},{e,f}}|{{c},{f}}
SELECT (ARRAY[4, 5])[2], (line[2:3])[1], ('{7}'::int[])[1], (SELECT line)[1] FROM grid WHERE id = 1;
--> 5|20|7|10
SELECT line[1], count(*) FROM grid GROUP BY line[1] ORDER BY 1;
--> 10|1
--> NULL|1
SELECT id[1] FROM grid;
--> ERROR 42804 cannot subscript type integer because it does not support subscripting
SELECT line['x'::text] FROM grid;
--> ERROR 42804 array subscript must have type integer
SELECT line[1][1][1][1][1][1][1] FROM grid;
--> ERROR 54000 number of array dimensions (7) exceeds the maximum allowed (6)
SELECT (line).size FROM grid;
--> ERROR 42809 column notation .size applied to type integer[], which is not a composite type

-- An array of one dimension grows at either end.
UPDATE grid SET line[2] = line[2] + 1, line[5] = 50 RETURNING id, line;
--> 1|{10,21,30,NULL,50}
--> 2|[-1:5]={5,NULL,NULL,NULL,NULL,NULL,50}
UPDATE grid SET line[-2] = 0.4 WHERE id = 1 RETURNING line;
--> [-2:5]={0,NULL,NULL,10,21,30,NULL,50}
UPDATE grid SET line[4:7] = '{{1,2},{3,4},{5,6}}' WHERE id = 1 RETURNING line;
--> [-2:7]={0,NULL,NULL,10,21,30,1,2,3,4}
UPDATE grid SET line[:0] = '{7,8,9}', line[7:] = '{0}' WHERE id = 1 RETURNING line;
--> [-2:7]={7,8,9,10,21,30,1,2,3,0}
UPDATE grid SET line[1:2] = NULL WHERE id = 1 RETURNING line;
--> [-2:7]={7,8,9,10,21,30,1,2,3,0}
UPDATE grid SET square[2][1] = 'x', square[1:1][2:] = '{y,z}' WHERE id = 1 RETURNING square;
--> {{a,y,z},{x,e,f}}
UPDATE grid SET square[3][4] = 'new', codes[2:3] = '{p,q}' WHERE id = 2 RETURNING square, codes;
--> [3:3][4:4]={{new}}|[2:3]={p,q}
UPDATE grid SET (line[0], codes[1]) = (SELECT 99, 'r') WHERE id = 2 RETURNING line, codes;
--> [-1:5]={5,99,NULL,NULL,NULL,NULL,50}|{r,p,q}
UPDATE grid SET square[3][1] = 'x' WHERE id = 1;
--> ERROR 2202E array subscript out of range
UPDATE grid SET square[1] = 'x' WHERE id = 1;
--> ERROR 2202E wrong number of array subscripts
UPDATE grid SET line[1:3] = '{1}';
--> ERROR 2202E source array too small
UPDATE grid SET line[3:1] = '{1}';
--> ERROR 2202E upper bound cannot be less than lower bound
UPDATE grid SET line[NULL] = 1;
--> ERROR 22004 array subscript in assignment must not be null
UPDATE grid SET line[2147483647] = 1;
--> ERROR 54000
UPDATE grid SET line[1] = now();
--> ERROR 42804 subscripted assignment to "line" requires type integer but expression is of type timestamp with time zone
UPDATE grid SET line[1] = DEFAULT;
--> ERROR 0A000 cannot set an array element to DEFAULT
UPDATE grid SET line[1] = 1, line = '{}';
--> ERROR 42601 multiple assignments to same column "line"
UPDATE grid SET codes[1] = 'long';
--> ERROR 22001 value too long for type character varying(2)
UPDATE grid SET id[1] = 1;
--> ERROR 42804 cannot subscript type integer because it does not support subscripting
UPDATE grid SET line.size = 1;
--> ERROR 42804 cannot assign to field "size" of column "line" because its type integer[] is not a composite type

INSERT INTO grid (line[2], id, line[4], square[1:1][1:2]) VALUES (1, 3, 2, '{a,b}'), (3, 4, 4, '{c,d}') RETURNING *;
--> 3|[2:4]={1,NULL,2}|{{a,b}}|NULL
--> 4|[2:4]={3,NULL,4}|{{c,d}}|NULL
INSERT INTO grid (id, line[1], line[2]) SELECT 5, 1, '2' RETURNING line;
--> {1,2}
INSERT INTO grid (id, line[:2]) VALUES (6, '{1,2}');
--> ERROR 2202E array slice subscript must provide both boundaries
INSERT INTO grid (id, line, line[1]) VALUES (6, '{}', 1);
--> ERROR 42701 column "line" specified more than once
INSERT INTO grid (id, line[1]) VALUES (5, 8) ON CONFLICT (id) DO UPDATE SET line[3] = excluded.line[1] RETURNING line;
--> {1,2,8}
MERGE INTO grid USING (VALUES (5), (7)) AS v (id) ON grid.id = v.id
  WHEN MATCHED THEN UPDATE SET line[1] = v.id
  WHEN NOT MATCHED THEN INSERT (id, line[2]) VALUES (v.id, 1);
CREATE VIEW lines AS SELECT line AS numbers, id FROM grid;
UPDATE lines SET numbers[3] = 3 WHERE id = 7;
SELECT line FROM grid WHERE id >= 5 ORDER BY id;
--> {5,2,8}
--> [2:3]={1,3}
