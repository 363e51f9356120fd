WITH stock AS (
  SELECT ps_partkey, ps_availqty * ps_supplycost AS worth
  FROM partsupp
  JOIN supplier ON s_suppkey = ps_suppkey
  JOIN nation ON n_nationkey = s_nationkey
  WHERE n_name = 'GERMANY')
SELECT ps_partkey, sum(worth) AS total
FROM stock
GROUP BY 1
HAVING sum(worth) > (SELECT 0.0001000000 * sum(worth) FROM stock)
ORDER BY total DESC;
