SELECT p_brand, p_type, p_size, count(DISTINCT ps_suppkey) AS suppliers
FROM part
JOIN partsupp ON ps_partkey = p_partkey
WHERE p_size IN (49, 14, 23, 45, 19, 3, 36, 9) AND p_type NOT LIKE 'MEDIUM POLISHED%' AND p_brand <> 'Brand#45'
  AND ps_suppkey NOT IN (SELECT s_suppkey FROM supplier WHERE s_comment LIKE '%Customer%Complaints%')
GROUP BY 1, 2, 3
ORDER BY 4 DESC, 1, 2, 3;
