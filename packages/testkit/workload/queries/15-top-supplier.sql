WITH takings AS (
  SELECT l_suppkey, sum((1 - l_discount) * l_extendedprice) AS net
  FROM lineitem
  WHERE l_shipdate >= DATE '1996-01-01' AND l_shipdate < DATE '1996-04-01'
  GROUP BY 1)
SELECT s_suppkey, s_name, s_phone, s_address, net
FROM takings
JOIN supplier ON s_suppkey = l_suppkey
WHERE net = (SELECT max(net) FROM takings)
ORDER BY 1;
