SELECT sum(CASE WHEN p_type LIKE 'PROMO%' THEN (1 - l_discount) * l_extendedprice ELSE 0 END) * 100
  / sum((1 - l_discount) * l_extendedprice) AS percentage
FROM part
JOIN lineitem ON l_partkey = p_partkey
WHERE l_shipdate >= DATE '1995-09-01' AND l_shipdate < DATE '1995-10-01';
