SELECT s_name, count(*) AS delays
FROM lineitem late
JOIN orders ON o_orderkey = late.l_orderkey
JOIN supplier ON s_suppkey = late.l_suppkey
JOIN nation ON n_nationkey = s_nationkey
WHERE n_name = 'SAUDI ARABIA' AND o_orderstatus = 'F' AND late.l_commitdate < late.l_receiptdate
  AND EXISTS (
    SELECT 1 FROM lineitem other WHERE other.l_orderkey = late.l_orderkey AND other.l_suppkey <> late.l_suppkey)
  AND NOT EXISTS (
    SELECT 1 FROM lineitem other WHERE other.l_orderkey = late.l_orderkey AND other.l_suppkey <> late.l_suppkey
      AND other.l_commitdate < other.l_receiptdate)
GROUP BY 1
ORDER BY 2 DESC, 1
LIMIT 100;
