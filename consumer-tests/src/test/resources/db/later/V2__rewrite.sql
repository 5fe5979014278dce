-- Rewrites the table, which changes its rows without firing any trigger.
alter table book
  alter genre type varchar(255) using lower(genre),
  alter title type varchar(255) using upper(title);
