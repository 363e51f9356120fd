SELECT sum(sale.l_extendedprice) / 7 AS per_year
FROM part
JOIN lineitem sale ON sale.l_partkey = p_partkey
WHERE p_container = 'MED BOX' AND p_brand = 'Brand#23'
  AND sale.l_quantity < (SELECT avg(other.l_quantity) * 0.2 FROM lineitem other WHERE other.l_partkey = p_partkey);
