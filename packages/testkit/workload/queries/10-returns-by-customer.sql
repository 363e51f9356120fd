SELECT c_custkey, c_name, c_address, c_phone, c_acctbal, c_comment, n_name,
  sum((1 - l_discount) * l_extendedprice) AS returned
FROM customer
JOIN nation ON n_nationkey = c_nationkey
JOIN orders ON o_custkey = c_custkey
JOIN lineitem ON l_orderkey = o_orderkey
WHERE l_returnflag = 'R' AND o_orderdate >= DATE '1993-10-01' AND o_orderdate < DATE '1994-01-01'
GROUP BY 1, 2, 3, 4, 5, 6, 7
ORDER BY returned DESC
LIMIT 20;
