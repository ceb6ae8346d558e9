-- Format version 3 drops what only workers of format 1 used. It changes no result that is stored.

DROP VIEW simgrid.live_workers;
DROP TABLE simgrid.members, simgrid.membership;
DROP FUNCTION simgrid.forget;

-- For each method, the versions of the first worker that opened the run. Null until one has.
ALTER TABLE simgrid.studies ADD first_versions text[];
