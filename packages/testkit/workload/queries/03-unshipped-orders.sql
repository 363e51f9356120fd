SELECT o_orderkey, o_orderdate, o_shippriority, sum((1 - l_discount) * l_extendedprice) AS net
FROM orders
JOIN customer ON c_custkey = o_custkey
JOIN lineitem ON l_orderkey = o_orderkey
WHERE c_mktsegment = 'BUILDING' AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'
GROUP BY 1, 2, 3
ORDER BY net DESC, o_orderdate
LIMIT 10;
