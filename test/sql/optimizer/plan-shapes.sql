CREATE TABLE sale (id int, item int, shop int, amount numeric(8, 2));
CREATE TABLE item (id int, kind int, name text);
CREATE TABLE shop (id int, city text);
INSERT INTO sale SELECT n, nullif(n % 2000, 7), n % 13, n % 97 / 4.0 FROM generate_series(1, 60000) n;
INSERT INTO item SELECT n, n % 100, 'item ' || n FROM generate_series(1, 2500) n;
INSERT INTO shop VALUES (1, 'Bonn'), (2, 'Graz'), (2, 'Linz'), (20, 'Bern'), (NULL, 'Ulm');

-- A join filter that passes a grouping.
SELECT count(*), sum(total)
FROM item, (SELECT item, sum(amount) AS total FROM sale GROUP BY 1) sold
WHERE id = item AND kind = 7;
--> 19|6785.00

-- One that reaches both sides of a lower join.
SELECT count(*) FROM sale one, sale other, item
WHERE one.item = other.item AND one.item = item.id AND kind = 8 AND one.id < other.id;
--> 8700

-- One above an outer join must not turn its matches into padded rows.
SELECT count(*), count(sale.id) FROM item LEFT JOIN sale ON item = item.id JOIN shop ON shop.id = kind;
--> 2420|2400

-- Joins that build on their preserved side.
SELECT city, count(sale.id) FROM shop LEFT JOIN sale ON shop = shop.id GROUP BY 1 ORDER BY 1;
--> Bern|0
--> Bonn|4616
--> Graz|4616
--> Linz|4616
--> Ulm|0
SELECT city FROM shop WHERE EXISTS (SELECT FROM sale WHERE shop = shop.id AND amount > 23);
--> Bonn
--> Graz
--> Linz
SELECT city FROM shop WHERE NOT EXISTS (SELECT FROM sale WHERE shop = shop.id);
--> Bern
--> Ulm
SELECT count(*), count(shop.id), count(sale.id) FROM shop FULL JOIN sale ON shop = shop.id;
--> 64618|13849|64616

-- A NULL anywhere in the subquery settles NOT IN.
SELECT count(*) FROM item WHERE id NOT IN (SELECT item FROM sale);
--> 0

-- A subquery's second row is no error for an outer row that a join has dropped.
SELECT DISTINCT (SELECT city FROM shop WHERE id = sale.shop)
FROM sale JOIN item ON item.id = sale.id WHERE name = 'item 14';
--> Bonn

-- A grouping that keeps the partitions of the one below.
SELECT count(*), sum(shops) FROM (SELECT id / 2, count(DISTINCT shop) AS shops FROM sale GROUP BY 1) pairs;
--> 30001|60000

-- A bounded sort in each share.
SELECT id FROM sale ORDER BY amount DESC, id LIMIT 3 OFFSET 2;
--> 290
--> 387
--> 484

-- The order of a source reaches an aggregate that shows it.
SELECT md5(string_agg(id::text, ',')) FROM sale WHERE shop > 3;
--> e169108c73ea98e8884dd9ef9f0d41e3

-- A scan whose only predicate is on a computed outer column, under a join on that table's key.
SELECT count(*) FROM sale JOIN (
  SELECT id FROM (SELECT id, kind + 1 AS next FROM item OFFSET 0) shifted,
    LATERAL (SELECT FROM shop WHERE next > 99 LIMIT shifted.id) some_shops
) repeated ON repeated.id = sale.item;
--> 3000

-- Keys of two widths may be merged under a limit.
CREATE TABLE narrow_keys AS SELECT n FROM generate_series(1, 3000) AS n;
CREATE TABLE wide_keys AS SELECT n::bigint AS m FROM generate_series(2000, 5000) AS n;
SET enable_hashjoin = off;
SELECT n, m FROM narrow_keys JOIN wide_keys ON n = m ORDER BY n LIMIT 1;
--> 2000|2000
