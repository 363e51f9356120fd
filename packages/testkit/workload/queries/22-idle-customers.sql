WITH abroad AS (
  SELECT c_custkey, c_acctbal, substring(c_phone, 1, 2) AS country
  FROM customer
  WHERE substring(c_phone, 1, 2) IN ('13', '31', '23', '29', '30', '18', '17'))
SELECT country, count(*) AS customers, sum(c_acctbal) AS balance
FROM abroad
WHERE NOT EXISTS (SELECT 1 FROM orders WHERE o_custkey = c_custkey)
  AND c_acctbal > (SELECT avg(c_acctbal) FROM abroad WHERE c_acctbal > 0)
GROUP BY 1
ORDER BY 1;
