SELECT o_orderpriority, count(*) AS late
FROM orders
WHERE EXISTS (SELECT 1 FROM lineitem WHERE l_receiptdate > l_commitdate AND l_orderkey = o_orderkey)
  AND o_orderdate >= DATE '1993-07-01' AND o_orderdate < DATE '1993-10-01'
GROUP BY 1
ORDER BY 1;
