SELECT l_shipmode,
  sum(CASE WHEN o_orderpriority IN ('1-URGENT', '2-HIGH') THEN 1 ELSE 0 END) AS pressing,
  sum(CASE WHEN o_orderpriority IN ('1-URGENT', '2-HIGH') THEN 0 ELSE 1 END) AS ordinary
FROM lineitem
JOIN orders ON o_orderkey = l_orderkey
WHERE l_receiptdate >= DATE '1994-01-01' AND l_receiptdate < DATE '1995-01-01'
  AND l_shipdate < l_commitdate AND l_receiptdate > l_commitdate AND l_shipmode IN ('MAIL', 'SHIP')
GROUP BY 1
ORDER BY 1;
