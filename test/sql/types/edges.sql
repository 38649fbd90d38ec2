select float8send(1.5), int2send(-2::int2), date_send('2000-01-02'), uuid_send('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'), jsonb_send('[]');
--> \x3ff8000000000000|\xfffe|\x00000001|\xa0eebc999c0b4ef8bb6d6bb9bd380a11|\x015b5d

-- An abbreviation keeps the hour that its region skips.
select timestamptz '2011-03-27 02:30 MSK', timestamptz '2011-03-27 02:30 Europe/Moscow';
--> 2011-03-26 22:30:00+00|2011-03-26 23:30:00+00

-- The value past a series' end may not fit.
select count(*) from generate_series(8e131071, 9e131071, 1e131071);
--> 2

set work_mem = 1024;
show work_mem;
--> 1MB
set random_page_cost = 1.10;
show random_page_cost;
--> 1.1
set random_page_cost = -1;
--> ERROR 22023
