-- Format version 1 of a cluster's database. A later change goes in a script of its own.

CREATE SEQUENCE simgrid.runs;

-- state is running, stopped, finished or failed. Each start is a new run, and its coordinator is a silo's address.
CREATE TABLE simgrid.studies (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text NOT NULL UNIQUE,
    description text NOT NULL, scenarios bytea NOT NULL,
    state text NOT NULL DEFAULT 'stopped', run bigint NOT NULL, coordinator text,
    running integer NOT NULL DEFAULT 0, folds bigint NOT NULL DEFAULT 0, seconds_left float8, fault text);
CREATE TABLE simgrid.inputs (sha256 text PRIMARY KEY, content bytea NOT NULL);

-- The ledger, as in a results folder but for many studies. status is 0 ok, 1 failed, 2 timeout.
CREATE TABLE simgrid.machines (id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, description text[] NOT NULL UNIQUE);
CREATE TABLE simgrid.cells (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, study integer NOT NULL, scenario bytea NOT NULL, method bytea NOT NULL,
    stored integer NOT NULL DEFAULT 0, failed integer NOT NULL DEFAULT 0, timed_out integer NOT NULL DEFAULT 0,
    highest integer NOT NULL DEFAULT 0, revision bigint NOT NULL DEFAULT 0,
    UNIQUE (study, scenario, method));
CREATE TABLE simgrid.fits (
    cell bigint, replication integer, status integer NOT NULL, machine integer NOT NULL, result bytea NOT NULL,
    PRIMARY KEY (cell, replication));
CREATE TABLE simgrid.folds (
    study integer, key bytea, status integer NOT NULL, seconds float8 NOT NULL, score float8, message bytea,
    PRIMARY KEY (study, key));
CREATE TABLE simgrid.checkpoints (
    study integer, key bytea, build text NOT NULL, seconds float8 NOT NULL, state bytea NOT NULL, PRIMARY KEY (study, key));
ALTER TABLE simgrid.checkpoints ALTER state SET STORAGE EXTERNAL;

-- Orleans' membership. status is its SiloStatus, in which 3 is active and 6 is dead.
CREATE TABLE simgrid.membership AS SELECT 0 AS version;
CREATE TABLE simgrid.members (
    silo text PRIMARY KEY, name text NOT NULL, host text NOT NULL, status integer NOT NULL, gateway integer NOT NULL,
    started timestamptz NOT NULL, alive timestamptz NOT NULL, suspecters text[] NOT NULL, suspected timestamptz[] NOT NULL);

-- What each worker offers. It writes its row afresh about twice a second.
CREATE UNLOGGED TABLE simgrid.workers (
    silo text PRIMARY KEY, host text NOT NULL, build text NOT NULL, processor text NOT NULL, tls boolean NOT NULL,
    threads integer NOT NULL, busy integer NOT NULL, runs bigint[] NOT NULL,
    joined timestamptz NOT NULL DEFAULT now(), seen timestamptz NOT NULL DEFAULT now());
CREATE VIEW simgrid.live_workers AS
    SELECT workers.*, CASE WHEN status = 3 AND seen > now() - interval '3 seconds' THEN gateway END AS gateway
    FROM simgrid.workers LEFT JOIN simgrid.members USING (silo)
    WHERE seen > now() - interval '15 seconds' AND status IS DISTINCT FROM 6;

-- Work that has begun. A row that outlives its silo counts against that work.
CREATE UNLOGGED TABLE simgrid.attempts (
    run bigint, subject text NOT NULL, first integer NOT NULL, last integer NOT NULL, methods integer[] NOT NULL,
    silo text, name text, PRIMARY KEY (silo, run, name));

CREATE FUNCTION simgrid.remove_failures(_cell bigint, _replications integer[], _statuses integer[]) RETURNS void AS $$
    WITH gone AS (
        DELETE FROM simgrid.fits
        WHERE cell = _cell AND status = ANY (_statuses)
            AND replication BETWEEN coalesce(_replications[1], 1) AND coalesce(_replications[cardinality(_replications)], 2e9::int)
            AND (_replications IS NULL OR replication = ANY (_replications))
        RETURNING status)
    UPDATE simgrid.cells SET stored = stored - n, failed = failed - n, timed_out = timed_out - late, revision = revision + n
    FROM (SELECT count(*) AS n, count(*) FILTER (WHERE status = 2) AS late FROM gone) AS counts WHERE id = _cell
$$ LANGUAGE sql;

CREATE FUNCTION simgrid.forget(_study integer, _scenarios bytea[], _methods bytea[], _statuses integer[]) RETURNS void AS $$
DECLARE
    failure record;
BEGIN
    FOR failure IN
        SELECT id, status FROM simgrid.cells JOIN unnest(_scenarios, _methods, _statuses) AS f (scenario, method, status)
        USING (scenario, method) WHERE study = _study ORDER BY scenario, method FOR UPDATE OF cells
    LOOP
        PERFORM simgrid.remove_failures(failure.id, NULL, ARRAY[failure.status]);
    END LOOP;
    DELETE FROM simgrid.folds WHERE study = _study AND status > 0;
END $$ LANGUAGE plpgsql;

-- Everything comes in the order of its keys, so that two commits cannot deadlock. _ends holds each cell's last fit.
CREATE FUNCTION simgrid.store(
    _study integer, _machine text[], _scenarios bytea[], _methods bytea[], _ends integer[],
    _replications integer[], _statuses integer[], _results bytea[],
    _folds bytea[], _fold_statuses integer[], _fold_seconds float8[], _scores float8[], _messages bytea[],
    _checkpoints bytea[], _builds text[], _seconds float8[], _states bytea[], _spent bytea[]) RETURNS void AS $$
DECLARE
    machine_id integer;
    own simgrid.cells;
    first integer := 1;
    last integer;
BEGIN
    SET LOCAL synchronous_commit = on;
    SELECT id INTO machine_id FROM simgrid.machines WHERE description = _machine;
    IF NOT FOUND THEN
        INSERT INTO simgrid.machines (description) VALUES (_machine)
        ON CONFLICT (description) DO UPDATE SET description = _machine RETURNING id INTO machine_id;
    END IF;

    FOR i IN 1 .. cardinality(_ends) LOOP
        last := _ends[i];
        INSERT INTO simgrid.cells (study, scenario, method) VALUES (_study, _scenarios[i], _methods[i])
        ON CONFLICT (study, scenario, method) DO UPDATE SET stored = cells.stored RETURNING * INTO own;
        IF own.failed > 0 AND 0 = ANY (_statuses[first:last]) THEN
            PERFORM simgrid.remove_failures(
                own.id, ARRAY(SELECT r FROM unnest(_replications[first:last], _statuses[first:last]) AS f (r, s) WHERE s = 0),
                ARRAY[1, 2]);
        END IF;
        WITH added AS (
            INSERT INTO simgrid.fits SELECT own.id, r, s, machine_id, result
            FROM unnest(_replications[first:last], _statuses[first:last], _results[first:last]) AS f (r, s, result)
            ON CONFLICT DO NOTHING RETURNING status)
        UPDATE simgrid.cells SET stored = stored + n, failed = failed + bad, timed_out = timed_out + late,
            highest = greatest(highest, _replications[last]), revision = revision + n
        FROM (
            SELECT count(*) AS n, count(*) FILTER (WHERE status > 0) AS bad, count(*) FILTER (WHERE status = 2) AS late
            FROM added) AS counts
        WHERE id = own.id;
        first := last + 1;
    END LOOP;

    IF cardinality(_folds) > 0 THEN
        INSERT INTO simgrid.folds SELECT _study, * FROM unnest(_folds, _fold_statuses, _fold_seconds, _scores, _messages)
        ON CONFLICT (study, key) DO UPDATE
        SET status = excluded.status, seconds = excluded.seconds, score = excluded.score, message = excluded.message
        WHERE excluded.status < folds.status OR (folds.status = 2 AND excluded.seconds > folds.seconds);
    END IF;
    IF cardinality(_checkpoints) > 0 THEN
        INSERT INTO simgrid.checkpoints SELECT _study, * FROM unnest(_checkpoints, _builds, _seconds, _states)
        ON CONFLICT (study, key) DO UPDATE SET build = excluded.build, seconds = excluded.seconds, state = excluded.state
        WHERE checkpoints.build <> excluded.build OR checkpoints.seconds < excluded.seconds;
    END IF;
    IF cardinality(_spent) > 0 THEN
        DELETE FROM simgrid.checkpoints WHERE study = _study AND key = ANY (_spent);
    END IF;
END $$ LANGUAGE plpgsql;
