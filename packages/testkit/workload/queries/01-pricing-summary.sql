SELECT l_returnflag, l_linestatus, count(*) AS lines, sum(l_quantity) AS units, sum(l_extendedprice) AS list_price,
  sum((1 - l_discount) * l_extendedprice) AS net, sum((1 - l_discount) * l_extendedprice * (l_tax + 1)) AS gross,
  avg(l_quantity) AS mean_units, avg(l_extendedprice) AS mean_price, avg(l_discount) AS mean_discount
FROM lineitem
WHERE l_shipdate <= DATE '1998-09-02'
GROUP BY 1, 2
ORDER BY 1, 2;
