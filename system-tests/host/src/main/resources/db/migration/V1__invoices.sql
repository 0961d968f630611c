create table invoice (id varchar(40) primary key, cents integer not null, terms json);
