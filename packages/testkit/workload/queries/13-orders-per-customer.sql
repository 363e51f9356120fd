WITH placed AS (
  SELECT count(o_orderkey) AS order_count
  FROM customer
  LEFT JOIN orders ON o_custkey = c_custkey AND o_comment NOT LIKE '%special%requests%'
  GROUP BY c_custkey)
SELECT order_count, count(*) AS customers
FROM placed
GROUP BY 1
ORDER BY 2 DESC, 1 DESC;
