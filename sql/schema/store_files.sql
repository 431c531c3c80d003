-- One row per record or grid file that this database was made from.
create table store_files (
    path varchar not null,   -- Where it is, from the store's folder.
    fingerprint varchar      -- Hash of a grid file, which may change. NULL for a record, which never does.
);
