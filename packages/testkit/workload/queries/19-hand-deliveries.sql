SELECT sum((1 - l_discount) * l_extendedprice) AS net
FROM part
JOIN lineitem ON l_partkey = p_partkey
WHERE l_shipinstruct = 'DELIVER IN PERSON' AND l_shipmode IN ('AIR', 'REG AIR') AND (
  p_brand = 'Brand#12' AND p_size <= 5 AND p_container IN ('SM BOX', 'SM CASE', 'SM PACK', 'SM PKG')
    AND l_quantity >= 1 AND l_quantity <= 1 + 10
  OR p_brand = 'Brand#23' AND p_size <= 10 AND p_container IN ('MED BAG', 'MED BOX', 'MED PACK', 'MED PKG')
    AND l_quantity >= 10 AND l_quantity <= 10 + 10
  OR p_brand = 'Brand#34' AND p_size <= 15 AND p_container IN ('LG BOX', 'LG CASE', 'LG PACK', 'LG PKG')
    AND l_quantity >= 20 AND l_quantity <= 20 + 10);
