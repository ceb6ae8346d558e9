-- Format version 3 drops what only workers of format 1 used. It changes nothing that is stored.

DROP VIEW simgrid.live_workers;
DROP TABLE simgrid.members, simgrid.membership;
DROP FUNCTION simgrid.forget;
