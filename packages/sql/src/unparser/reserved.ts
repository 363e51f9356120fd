/**
 * The words that other databases reserve beyond ours. UNKNOWN, CURRENT_DATE and their like are left out: they are
 * identifiers in the tree, and quotes would turn them into columns.
 */

export const postgresqlWords = `authorization binary collation concurrently deferrable freeze grant initially overlaps
  user variadic verbose`;

export const duckdbWords = `at authorization binary by collation columns concurrently deferrable freeze generated
  initially lambda map overlaps pivot_longer pivot_wider struct summarize unpack variadic verbose`;

export const mysqlWords = `accessible add alter before between bigint binary blob by call cascade change char character
  condition continue convert cube cume_dist cursor database databases dec decimal declare delayed delete dense_rank
  deterministic distinctrow div double drop dual each elseif empty enclosed escaped exists exit explain first_value
  float force fulltext function generated get grant grouping groups high_priority if ignore index infile inout insert
  int integer interval iterate key keys kill lag last_value lead leave linear lines load lock long longblob longtext
  loop low_priority match maxvalue mediumblob mediumint mediumtext mod modifies nth_value ntile numeric of optimize
  option optionally out outfile over partition percent_rank precision procedure purge range rank read reads real
  recursive regexp release rename repeat replace require resignal restrict return revoke rlike row row_number rows
  schema schemas sensitive separator set signal smallint spatial specific sql sqlstate ssl starting stored
  straight_join system terminated tinyblob tinyint tinytext trigger undo unlock unsigned update usage use values
  varbinary varchar varying virtual while write xor zerofill`;

export const ansiWords = `abs allocate alter are at atomic authorization avg begin between bigint binary blob boolean by
  call called cardinality cascaded ceil ceiling char character clob close coalesce collect commit condition connect
  contains convert corr corresponding count cube cume_dist current cursor cycle date day deallocate dec decimal declare
  delete dense_rank deref deterministic disconnect double drop dynamic each element equals escape every exec execute
  exists exp external extract filter first_value float floor free function fusion get global grant grouping groups hold
  hour identity indicator inout insert int integer intersection interval lag language large last_value lead ln local
  lower match max member merge method min minute mod modifies module month multiset national nchar new no none normalize
  nth_value ntile nullif numeric of old open out over overlaps overlay parameter partition percent percent_rank period
  portion position power precedes precision prepare procedure range rank reads real recursive ref referencing release
  result return returns revoke rollback rollup row row_number rows savepoint scope scroll search second sensitive set
  smallint specific sql sqlstate sqrt start static substring succeeds sum system time timestamp translate translation
  treat trigger trim truncate unnest update upper user value values varbinary varchar varying whenever within
  without year`;
