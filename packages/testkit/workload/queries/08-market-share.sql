WITH sales AS (
  SELECT o_orderdate, seller.n_name AS exporter, (1 - l_discount) * l_extendedprice AS net
  FROM lineitem
  JOIN part ON p_partkey = l_partkey
  JOIN supplier ON s_suppkey = l_suppkey
  JOIN nation seller ON seller.n_nationkey = s_nationkey
  JOIN orders ON o_orderkey = l_orderkey
  JOIN customer ON c_custkey = o_custkey
  JOIN nation buyer ON buyer.n_nationkey = c_nationkey
  JOIN region ON r_regionkey = buyer.n_regionkey
  WHERE p_type = 'ECONOMY ANODIZED STEEL' AND r_name = 'AMERICA'
    AND o_orderdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31')
SELECT extract(year FROM o_orderdate) AS order_year,
  sum(CASE exporter WHEN 'BRAZIL' THEN net ELSE 0 END) / sum(net) AS market_share
FROM sales
GROUP BY 1
ORDER BY 1;
