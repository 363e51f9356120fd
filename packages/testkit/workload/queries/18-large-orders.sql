SELECT o_orderkey, o_orderdate, o_totalprice, c_custkey, c_name, sum(l_quantity) AS units
FROM orders
JOIN customer ON c_custkey = o_custkey
JOIN lineitem ON l_orderkey = o_orderkey
WHERE o_orderkey IN (SELECT l_orderkey FROM lineitem GROUP BY 1 HAVING sum(l_quantity) > 300)
GROUP BY 1, 2, 3, 4, 5
ORDER BY o_totalprice DESC, o_orderdate
LIMIT 100;
