-- Format version 2 adds notes and saved objects. It changes nothing that is stored.

-- A worker's own row is all its membership. The tables members and membership, and the view live_workers, serve only workers
-- of format 1, which may still be running when a client migrates the database.
ALTER TABLE simgrid.workers ADD gateway integer;

-- Workers outlive a schema that is dropped and made again, and must not take a new run for an old one.
PERFORM setval('simgrid.runs', greatest(nextval('simgrid.runs'), (extract(epoch FROM now()) * 1000)::bigint));

-- A set for each cell. Texts are bytes, because PostgreSQL's text refuses the character 0, and may be too long for a key.
CREATE TABLE simgrid.notes (
    study integer, kind integer, scenario bytea, method bytea, digest bytea, name bytea NOT NULL, text bytea NOT NULL,
    PRIMARY KEY (study, kind, scenario, method, digest));
CREATE TABLE simgrid.saved (
    cell bigint, replication integer, extension text NOT NULL, content bytea NOT NULL, PRIMARY KEY (cell, replication));
ALTER TABLE simgrid.saved ALTER content SET STORAGE EXTERNAL;

-- Follows simgrid.store in its statement, and so has the locks on the cells.
CREATE FUNCTION simgrid.store_notes_and_objects(
    _study integer, _scenarios bytea[], _methods bytea[], _kinds integer[], _names bytea[], _texts bytea[],
    _saved_scenarios bytea[], _saved_methods bytea[], _replications integer[], _extensions text[], _contents bytea[])
    RETURNS void AS $$
BEGIN
    IF cardinality(_kinds) > 0 THEN
        INSERT INTO simgrid.notes
        SELECT _study, n.kind, n.scenario, n.method, sha256(sha256(n.name) || n.text), n.name, n.text
        FROM unnest(_scenarios, _methods, _kinds, _names, _texts) AS n (scenario, method, kind, name, text)
        ORDER BY 2, 3, 4, 5 ON CONFLICT DO NOTHING;
    END IF;
    IF cardinality(_replications) > 0 THEN
        INSERT INTO simgrid.saved
        SELECT id, replication, extension, content
        FROM unnest(_saved_scenarios, _saved_methods, _replications, _extensions, _contents)
            AS s (scenario, method, replication, extension, content)
        JOIN simgrid.cells USING (scenario, method) WHERE study = _study ON CONFLICT DO NOTHING;
    END IF;
END $$ LANGUAGE plpgsql;

CREATE FUNCTION simgrid.forget_fits(
    _study integer, _scenarios bytea[], _methods bytea[], _statuses integer[], _firsts integer[], _lasts integer[],
    _note_kinds integer[]) RETURNS void AS $$
DECLARE
    stale record;
    remaining integer;
BEGIN
    FOR stale IN
        SELECT id, scenario, method, status, first, last FROM simgrid.cells
        JOIN unnest(_scenarios, _methods, _statuses, _firsts, _lasts) AS f (scenario, method, status, first, last)
        USING (scenario, method) WHERE study = _study ORDER BY scenario, method FOR UPDATE OF cells
    LOOP
        WITH gone AS (
            DELETE FROM simgrid.fits
            WHERE cell = stale.id AND status = stale.status AND replication BETWEEN stale.first AND stale.last RETURNING status)
        UPDATE simgrid.cells SET stored = stored - n, failed = failed - bad, timed_out = timed_out - late, revision = revision + n
        FROM (
            SELECT count(*) AS n, count(*) FILTER (WHERE status > 0) AS bad, count(*) FILTER (WHERE status = 2) AS late
            FROM gone) AS counts
        WHERE id = stale.id RETURNING stored INTO remaining;
        IF stale.status = 0 THEN
            DELETE FROM simgrid.saved WHERE cell = stale.id AND replication BETWEEN stale.first AND stale.last;
        END IF;
        IF remaining = 0 THEN
            DELETE FROM simgrid.notes
            WHERE study = _study AND kind = ANY (_note_kinds) AND scenario = stale.scenario AND method = stale.method;
        END IF;
    END LOOP;
    DELETE FROM simgrid.folds WHERE study = _study AND (status > 0 OR 0 = ANY (_statuses));
END $$ LANGUAGE plpgsql;
