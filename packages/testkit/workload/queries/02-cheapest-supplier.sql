SELECT p_partkey, p_mfgr, s_name, n_name, s_acctbal, s_address, s_phone, s_comment
FROM part
JOIN partsupp offer ON offer.ps_partkey = p_partkey
JOIN supplier ON s_suppkey = offer.ps_suppkey
JOIN nation ON n_nationkey = s_nationkey
JOIN region ON r_regionkey = n_regionkey
WHERE r_name = 'EUROPE' AND p_type LIKE '%BRASS' AND p_size = 15
  AND offer.ps_supplycost = (
    SELECT min(rival.ps_supplycost)
    FROM partsupp rival
    JOIN supplier ON s_suppkey = rival.ps_suppkey
    JOIN nation ON n_nationkey = s_nationkey
    JOIN region ON r_regionkey = n_regionkey
    WHERE r_name = 'EUROPE' AND rival.ps_partkey = p_partkey)
ORDER BY s_acctbal DESC, n_name, s_name, p_partkey
LIMIT 100;
