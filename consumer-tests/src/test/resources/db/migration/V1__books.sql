create table shelf (id bigint primary key, label varchar(255));
create table book (
  id bigint primary key,
  title varchar(255),
  genre varchar(255),
  price integer not null,
  shelf_id bigint references shelf
);
