-- Version 1 of the object store's tables. The schema wrapper_store must exist.

create table wrapper_store.format (version integer primary key);
insert into wrapper_store.format values (1);

-- A key is its UTF-8 bytes, so that it holds any character and sorts alike under every collation.
create table wrapper_store.objects (
    bucket text collate "C" not null,
    key bytea not null,
    write_id uuid not null,
    size bigint not null,
    content_type text not null,
    modified timestamptz not null default now(),
    -- Null if the object is in chunks.
    bytes bytea,
    primary key (bucket, key)
);

create table wrapper_store.chunks (
    write_id uuid not null,
    number integer not null,
    bytes bytea not null,
    primary key (write_id, number)
);
alter table wrapper_store.chunks alter bytes set storage external;

-- Writes whose chunks belong to no object: uploads that have not ended, and objects that were replaced or deleted.
create table wrapper_store.unattached (
    write_id uuid primary key,
    since timestamptz not null default now()
);

create function wrapper_store.detach_chunks() returns trigger language plpgsql as $$
begin
    insert into wrapper_store.unattached (write_id) values (old.write_id);
    return null;
end $$;

-- Chunks are removed an hour after "since", so those that are half as old are certainly all there.
create function wrapper_store.attach_chunks() returns trigger language plpgsql as $$
begin
    delete from wrapper_store.unattached where write_id = new.write_id and since > now() - interval '30 minutes';
    if not found then
        raise exception 'the upload paused for too long';
    end if;
    return null;
end $$;

-- Triggers fire in the order of their names, which lets a write that is sent twice replace itself.
create trigger chunks_1_detach after update or delete on wrapper_store.objects
    for each row when (old.bytes is null) execute function wrapper_store.detach_chunks();
create trigger chunks_2_attach after insert or update on wrapper_store.objects
    for each row when (new.bytes is null) execute function wrapper_store.attach_chunks();
