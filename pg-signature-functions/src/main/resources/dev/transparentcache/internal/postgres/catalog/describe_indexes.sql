-- Whole B-tree indexes. A column is 0 where the index does not sort it as a query would.
select i.indexrelid::bigint, c.relname, i.indisprimary, array(
    select case when o.opcdefault and a.attcollation = i.indcollation[n] then a.attnum::integer else 0 end
    from generate_series(0, i.indnkeyatts - 1) n
    join pg_opclass o on o.oid = i.indclass[n]
    left join pg_attribute a on a.attrelid = i.indrelid and a.attnum = i.indkey[n]
    order by n), not i.indimmediate
from pg_index i
join pg_class c on c.oid = i.indexrelid
join pg_am m on m.oid = c.relam
where i.indrelid = ?::bigint::oid and i.indisvalid and i.indpred is null and m.amname = 'btree'
order by i.indexrelid
