--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: simgrid; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA simgrid;


--
-- Name: forget(integer, bytea[], bytea[], integer[]); Type: FUNCTION; Schema: simgrid; Owner: -
--

CREATE FUNCTION simgrid.forget(_study integer, _scenarios bytea[], _methods bytea[], _statuses integer[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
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
END $$;


--
-- Name: remove_failures(bigint, integer[], integer[]); Type: FUNCTION; Schema: simgrid; Owner: -
--

CREATE FUNCTION simgrid.remove_failures(_cell bigint, _replications integer[], _statuses integer[]) RETURNS void
    LANGUAGE sql
    AS $$
    WITH gone AS (
        DELETE FROM simgrid.fits
        WHERE cell = _cell AND status = ANY (_statuses)
            AND replication BETWEEN coalesce(_replications[1], 1) AND coalesce(_replications[cardinality(_replications)], 2e9::int)
            AND (_replications IS NULL OR replication = ANY (_replications))
        RETURNING status)
    UPDATE simgrid.cells SET stored = stored - n, failed = failed - n, timed_out = timed_out - late, revision = revision + n
    FROM (SELECT count(*) AS n, count(*) FILTER (WHERE status = 2) AS late FROM gone) AS counts WHERE id = _cell
$$;


--
-- Name: store(integer, text[], bytea[], bytea[], integer[], integer[], integer[], bytea[], bytea[], integer[], double precision[], double precision[], bytea[], bytea[], text[], double precision[], bytea[], bytea[]); Type: FUNCTION; Schema: simgrid; Owner: -
--

CREATE FUNCTION simgrid.store(_study integer, _machine text[], _scenarios bytea[], _methods bytea[], _ends integer[], _replications integer[], _statuses integer[], _results bytea[], _folds bytea[], _fold_statuses integer[], _fold_seconds double precision[], _scores double precision[], _messages bytea[], _checkpoints bytea[], _builds text[], _seconds double precision[], _states bytea[], _spent bytea[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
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
END $$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: attempts; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE UNLOGGED TABLE simgrid.attempts (
    run bigint NOT NULL,
    subject text NOT NULL,
    first integer NOT NULL,
    last integer NOT NULL,
    methods integer[] NOT NULL,
    silo text NOT NULL,
    name text NOT NULL
);


--
-- Name: cells; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE TABLE simgrid.cells (
    id bigint NOT NULL,
    study integer NOT NULL,
    scenario bytea NOT NULL,
    method bytea NOT NULL,
    stored integer DEFAULT 0 NOT NULL,
    failed integer DEFAULT 0 NOT NULL,
    timed_out integer DEFAULT 0 NOT NULL,
    highest integer DEFAULT 0 NOT NULL,
    revision bigint DEFAULT 0 NOT NULL
);


--
-- Name: cells_id_seq; Type: SEQUENCE; Schema: simgrid; Owner: -
--

ALTER TABLE simgrid.cells ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME simgrid.cells_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: checkpoints; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE TABLE simgrid.checkpoints (
    study integer NOT NULL,
    key bytea NOT NULL,
    build text NOT NULL,
    seconds double precision NOT NULL,
    state bytea NOT NULL
);
ALTER TABLE ONLY simgrid.checkpoints ALTER COLUMN state SET STORAGE EXTERNAL;


--
-- Name: fits; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE TABLE simgrid.fits (
    cell bigint NOT NULL,
    replication integer NOT NULL,
    status integer NOT NULL,
    machine integer NOT NULL,
    result bytea NOT NULL
);


--
-- Name: folds; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE TABLE simgrid.folds (
    study integer NOT NULL,
    key bytea NOT NULL,
    status integer NOT NULL,
    seconds double precision NOT NULL,
    score double precision,
    message bytea
);


--
-- Name: format; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE TABLE simgrid.format (
    version integer
);


--
-- Name: inputs; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE TABLE simgrid.inputs (
    sha256 text NOT NULL,
    content bytea NOT NULL
);


--
-- Name: members; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE TABLE simgrid.members (
    silo text NOT NULL,
    name text NOT NULL,
    host text NOT NULL,
    status integer NOT NULL,
    gateway integer NOT NULL,
    started timestamp with time zone NOT NULL,
    alive timestamp with time zone NOT NULL,
    suspecters text[] NOT NULL,
    suspected timestamp with time zone[] NOT NULL
);


--
-- Name: workers; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE UNLOGGED TABLE simgrid.workers (
    silo text NOT NULL,
    host text NOT NULL,
    build text NOT NULL,
    processor text NOT NULL,
    tls boolean NOT NULL,
    threads integer NOT NULL,
    busy integer NOT NULL,
    runs bigint[] NOT NULL,
    joined timestamp with time zone DEFAULT now() NOT NULL,
    seen timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: live_workers; Type: VIEW; Schema: simgrid; Owner: -
--

CREATE VIEW simgrid.live_workers AS
 SELECT workers.silo,
    workers.host,
    workers.build,
    workers.processor,
    workers.tls,
    workers.threads,
    workers.busy,
    workers.runs,
    workers.joined,
    workers.seen,
        CASE
            WHEN ((members.status = 3) AND (workers.seen > (now() - '00:00:03'::interval))) THEN members.gateway
            ELSE NULL::integer
        END AS gateway
   FROM (simgrid.workers
     LEFT JOIN simgrid.members USING (silo))
  WHERE ((workers.seen > (now() - '00:00:15'::interval)) AND (members.status IS DISTINCT FROM 6));


--
-- Name: machines; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE TABLE simgrid.machines (
    id integer NOT NULL,
    description text[] NOT NULL
);


--
-- Name: machines_id_seq; Type: SEQUENCE; Schema: simgrid; Owner: -
--

ALTER TABLE simgrid.machines ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME simgrid.machines_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: membership; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE TABLE simgrid.membership (
    version integer
);


--
-- Name: runs; Type: SEQUENCE; Schema: simgrid; Owner: -
--

CREATE SEQUENCE simgrid.runs
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: studies; Type: TABLE; Schema: simgrid; Owner: -
--

CREATE TABLE simgrid.studies (
    id integer NOT NULL,
    name text NOT NULL,
    description text NOT NULL,
    scenarios bytea NOT NULL,
    state text DEFAULT 'stopped'::text NOT NULL,
    run bigint NOT NULL,
    coordinator text,
    running integer DEFAULT 0 NOT NULL,
    folds bigint DEFAULT 0 NOT NULL,
    seconds_left double precision,
    fault text
);


--
-- Name: studies_id_seq; Type: SEQUENCE; Schema: simgrid; Owner: -
--

ALTER TABLE simgrid.studies ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME simgrid.studies_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Data for Name: attempts; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.attempts VALUES (2, '0', 1, 1, '{1}', '127.0.0.1:40363@156800370', '01a294f77bcc7007b89aa3748541d3f8');
INSERT INTO simgrid.attempts VALUES (2, '0', 1, 1, '{0}', '127.0.0.1:40363@156800370', '01a294f77e3f7352b39dc7ba07465636');
INSERT INTO simgrid.attempts VALUES (2, '0', 2, 2, '{0}', '127.0.0.1:40363@156800370', '01a294f77e4a710db9227d5b0c9c209e');
INSERT INTO simgrid.attempts VALUES (2, '0', 2, 2, '{1}', '127.0.0.1:40363@156800370', '01a294f77e4d783e8cd0f15deaa2451f');


--
-- Data for Name: cells; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.cells OVERRIDING SYSTEM VALUE VALUES (2, 1, '\x45b37fc80c06ed18614a960e70640b92', '\x43961a5a1b7dd56de3700f1d3550b5df', 2, 0, 0, 2, 2);
INSERT INTO simgrid.cells OVERRIDING SYSTEM VALUE VALUES (1, 1, '\x45b37fc80c06ed18614a960e70640b92', '\x99a11b7d3db49a07da64a23a68e0b3bf', 2, 2, 2, 2, 2);
INSERT INTO simgrid.cells OVERRIDING SYSTEM VALUE VALUES (6, 1, '\x4dd68f5692a3797bb7f29f2d5780b3c7', '\x43961a5a1b7dd56de3700f1d3550b5df', 2, 0, 0, 2, 2);
INSERT INTO simgrid.cells OVERRIDING SYSTEM VALUE VALUES (5, 1, '\x4dd68f5692a3797bb7f29f2d5780b3c7', '\x99a11b7d3db49a07da64a23a68e0b3bf', 2, 2, 2, 2, 2);
INSERT INTO simgrid.cells OVERRIDING SYSTEM VALUE VALUES (9, 2, '\x9c646d00f7318df4bbde8be4642a1908', '\x6b094cc95d273b33c62dd4603fe52680', 1, 0, 0, 1, 1);
INSERT INTO simgrid.cells OVERRIDING SYSTEM VALUE VALUES (10, 2, '\x9c646d00f7318df4bbde8be4642a1908', '\x2e5827e00fe19db0151cb9d9224c90a0', 2, 0, 0, 2, 2);


--
-- Data for Name: checkpoints; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.checkpoints VALUES (2, '\x543c472e93a9440237ba6e9c224030a6', 'd8abf5ac-58c8-4520-9187-9e69a957cff8', 0.214776538, '\x2f5df6ae2a6164dd69e5d2739f4348c69d3db501ceb16c84d88bcd046150b05a204716004768040000000000000000000000000000000000070000003824e4bb000080bf000080bf000080bf000080bf000080bf000080bf000080bf00c8933b000080bf000080bf000080bf000080bf000080bf000080bf000080bfd96a703e000080bf000080bf000080bf000080bf000080bf000080bf000080bf5eecc23e000080bf000080bf000080bf000080bf000080bf000080bf000080bfd173fd3e000080bf000080bf000080bf000080bf000080bf000080bf000080bf9d0e2b3f000080bf000080bf000080bf000080bf000080bf000080bf000080bfb1726c3f000080bf000080bf000080bf000080bf000080bf000080bf000080bf070000002a568e3e73a2ab3ed41186408792b7409e74d940f51a2f415ad1664100000000000000006b1e4512825db83f0000402b1cd34ac065fadb45af81764000000000040000000300000001000000030000000100000000000000000000006c778be5b830473f100000009ecb253c1a22fb3edd4a453e80557d409c06963ee3018e40bc7ab63ec65baf40f710033f5272cf40ef512d3fd50b2841c45d443fcadd2f41f52a653f38a567410000000000000000f25db5cf8dfc403f14000000d970b63daa1e063f97da593e2d8abe3f441e7f3e8f3280407fc29d3e75c883403fa69e3e4032b140578f073feb20d04083e01e3f947e0c41728e333f6f9c2741bd6c533f0da23041e0e2693fddff67410000000000000000de8449063a184a3f0e000000a513b83d4a79f83ebaf3283e13df804036ecb13eed22b040f6ecfe3ed9e3cd40f9f2183f2a0e28419b74453f031730413d3b783f25ea6741');


--
-- Data for Name: fits; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.fits VALUES (1, 1, 2, 1, '\xeea261915c87a13f2a6e6f742066696e69736865642077697468696e207468652074696d656f7574206f6620302e303031207300000000');
INSERT INTO simgrid.fits VALUES (2, 1, 0, 1, '\x39b74b139d029e3f00000305736c6f70650108d0ef4ec53ca5db3f33dcb973e7ce9d00408caf67c340bbc23fbe953d36f6c6fd3fd9a8c8b3225802400a70726564696374696f6e080111ab476c9298483f0200c08103070e9c3f0300c08103070e9c3f0400c08103070e9c3f0500c08103070e9c3f06000000000000f8ff07000000000000f03f08c0bcce3e11f107403a010134e0c08103070e204000000000000020402c081f97cf38f03f90d24fb7c91f1a4078985b2b290c2340036669740100056c6576656c9a9999999999e93f0004056c6576656c010000009a9999999999e93f01000000010000003c066bd35139ee3f01056c6576656c010000009a9999999999e93f010000000200000097f7bacc9f3ef33f01056c6576656c02000000cdccccccccccec3f01000000010000003c066bd35139ee3f00056c6576656c02000000cdccccccccccec3f010000000200000097f7bacc9f3ef33f0000');
INSERT INTO simgrid.fits VALUES (2, 2, 0, 1, '\xd21913c09faa5a3f00000305736c6f70650108d0ef4ec53ca5db3f33dcb973e7ce9d00408caf67c340bbc23fbe953d36f6c6fd3fd9a8c8b3225802400a70726564696374696f6e080111ab476c9298483f0200c08103070e9c3f0300c08103070e9c3f0400c08103070e9c3f0500c08103070e9c3f06000000000000f8ff07000000000000f03f08c0bcce3e11f107403a010134e0c08103070e204000000000000020402c081f97cf38f03f90d24fb7c91f1a4078985b2b290c2340036669740100056c6576656c9a9999999999e93f0004056c6576656c010000009a9999999999e93f0100000001000000cc711cc7711cf03f01056c6576656c010000009a9999999999e93f01000000020000007d4408cc8f53df3f01056c6576656c02000000cdccccccccccec3f0100000001000000cc711cc7711cf03f00056c6576656c02000000cdccccccccccec3f01000000020000007d4408cc8f53df3f0000');
INSERT INTO simgrid.fits VALUES (1, 2, 2, 1, '\xc6b1b9602cb0783f2a6e6f742066696e69736865642077697468696e207468652074696d656f7574206f6620302e303031207300000000');
INSERT INTO simgrid.fits VALUES (5, 1, 2, 1, '\xb5d5f6c0d88c9b3f2a6e6f742066696e69736865642077697468696e207468652074696d656f7574206f6620302e303031207300000000');
INSERT INTO simgrid.fits VALUES (6, 1, 0, 1, '\x3e0cc132b5f34d3f00000305736c6f706501085073615353d70a403380ac323876611b4067f8c83dbc2ff23fac4f5a63a1ab1440aa848586a50b21400a70726564696374696f6e080128948a4468d406400230c7923b5907fb3f0330c7923b5907fb3f0430c7923b5907fb3f0530c7923b5907fb3f06000000000000f8ff07000000000000f03f08c80d820841b31a403a010134e6587227eb602340000000000000204049fe40744b170240e8aaa3ca3568194058dc9269bb0d2a40036669740100056c6576656c9a9999999999e93f0004056c6576656c010000009a9999999999e93f0100000001000000089dfcf09ed8114001056c6576656c010000009a9999999999e93f010000000200000095f7f66f88463a4001056c6576656c02000000cdccccccccccec3f0100000001000000089dfcf09ed8114000056c6576656c02000000cdccccccccccec3f010000000200000095f7f66f88463a400000');
INSERT INTO simgrid.fits VALUES (6, 2, 0, 1, '\x0905865b27f63c3f00000305736c6f706501085073615353d70a403380ac323876611b4067f8c83dbc2ff23fac4f5a63a1ab1440aa848586a50b21400a70726564696374696f6e080128948a4468d406400230c7923b5907fb3f0330c7923b5907fb3f0430c7923b5907fb3f0530c7923b5907fb3f06000000000000f8ff07000000000000f03f08c80d820841b31a403a010134e6587227eb602340000000000000204049fe40744b170240e8aaa3ca3568194058dc9269bb0d2a40036669740100056c6576656c9a9999999999e93f0004056c6576656c010000009a9999999999e93f0100000001000000187a4831beab224001056c6576656c010000009a9999999999e93f01000000020000009d1900f3a14d024001056c6576656c02000000cdccccccccccec3f0100000001000000187a4831beab224000056c6576656c02000000cdccccccccccec3f01000000020000009d1900f3a14d02400000');
INSERT INTO simgrid.fits VALUES (5, 2, 2, 1, '\xbf5afff85cb77a3f2a6e6f742066696e69736865642077697468696e207468652074696d656f7574206f6620302e303031207300000000');
INSERT INTO simgrid.fits VALUES (9, 1, 0, 1, '\x348139b2a6dde33f00015f74686520636861696e206d6179206e6f74206861766520636f6e7665726765642028726861742061626f766520312e30352c206f7220657373206f72206573735f7461696c2062656c6f7720313030293b2072756e206974206c6f6e676572090b737572666163652f616c6c0108ae47a110217ffe3f366400000000000004400000000000000440000080676e3c04400000c08faeb904400000c07ed9f804400000c07ed9f804400000c07ed9f8044000004042807d05400000c0c08abc054000008045a63a064000008045a63a0640000080c9407a06400000c03ebab10640000000800d8f0740000000d8fbcf0740000000d8fbcf074000008050368509400000c00787d90e400000c0c7e10712400000400b265f13400000400b265f13400000a0f4a93e1440000040a6454e1540000040a6454e15400000409d70f4154000004082759c174000004082759c1740000040f5694919400000001d67281a40000000afa4871a400000007589bd1a400000007589bd1a40000000f2178f1b4000000052e1351c4000000052e1351c400000004ed2931c4000000022934a1d4000000022934a1d40000000203cd81d40000000c87dfd1e40000000d650591f400000008657711f40000000dfc70720400000003cbb372040000000385c5720400000007cb8952040000000fe78b42040000000fe78b42040000000fe78b4204000000027b1d4204000000027b1d4204000000027b1d420400000006049ec2040000000233b0f2140000000233b0f214000000006f74f2140000000fbd4cd214000000048956a22400000004018f523400000000bc5f1244000000012df02264000000012df02264000000012df022640000000009e4d264000000080e4542640000000345bce26400000007de97d2740000000a23afe2740000000a23afe2740000000903f7e284000000090ae662940000000bcf0012a400000003c67322a400000003c67322a400000003c67322a400000003c67322a400000004833722a400000008a14922a40000000123cb52a400000000484d62a400000000484d62a400000000484d62a400000000c33e42a400000000c33e42a400000000c33e42a4000000014da022b4000000014da022b4000000014da022b4000000014da022b400000002421df2b40000000526b4f2c400000008c9c292d40000000fce2192e40000000fae38b2e40000000888cfb2e400000001c646a2f400000001c646a2f40000000c103153040000000d81abd3040000000d81abd304000000000000000000000000000000000000000c03337be3fc460b339eef4c83f12cdc99d5bd4cb3f12cdc99d5bd4cb3f12cdc99d5bd4cb3f66a51e055ddccf3f3a8aca3f6c4dd03f88d1b0dff646d03f88d1b0dff646d03f7403d4927ac8cf3fb10742f39127ce3ff5bdbfadaa9fc73f25e0d388b920c23f25e0d388b920c23f46786234c253ec3fce531cef3764f93fb98bfe827506fd3fb0bd6217177dfc3fb0bd6217177dfc3f404128f2c10cfc3f3f68d22cebaffa3f3f68d22cebaffa3f9f3f67343b5afa3fe4b8156ab567f63fe4b8156ab567f63fcc4830bc6c99ec3fc0fa33556172c03fc5be60a5e193d83f3af3093be7d5da3f3af3093be7d5da3fa4a7f8456814e33f030cd1c9e2b9e53f030cd1c9e2b9e53f463da6b60d66e63f45c1458e6ccfe83f45c1458e6ccfe83f035c743ffed2e83fd5e212a350e6e33f19e600200de4e03f9d72fef1e42ede3f2401a4d06502c03f4726e0aa1bedd13f7a5920548811d73f3278154861bedc3f0bc5fca7a8aadd3f0bc5fca7a8aadd3f0bc5fca7a8aadd3fa525e07382b0de3fa525e07382b0de3fa525e07382b0de3fb69ca0e0a831e03fa9445001ea69e03fa9445001ea69e03f97542cfa751bdf3f8c60a829883fd13f700d36848d38f03f767fe5f88624fd3f9ea3af653a48ff3f52ec31ff78ffff3f52ec31ff78ffff3f52ec31ff78ffff3fc129c93f95cdff3f866d5ee32d8dff3f59473a4a6334ff3f84e04ceff7aefe3ffa31d728a3cefc3ffa31d728a3cefc3f34b631826903fa3f3fbd9e186e1af03fceeaecb6af37bb3ffd608d4e11f1cc3ffd608d4e11f1cc3ffd608d4e11f1cc3ffd608d4e11f1cc3fa3e61941a24cd03f316fc3d3e4a2d03fb24e378e7b82cf3f9f8b3b6011b0c93f9f8b3b6011b0c93f9f8b3b6011b0c93fc17431ce857bc73fc17431ce857bc73fc17431ce857bc73f656763af3eb1b83f656763af3eb1b83f656763af3eb1b83f656763af3eb1b83f40ab4462b114f33fba7918a09182f63fac9d49352da7fa3f29dad8bb7dfefb3feedbb8b99f97fb3fb169d0a28347fb3f24380574f285fa3f24380574f285fa3f7de60006f0bcf83ffa6c2f1353b6eb3ffa6c2f1353b6eb3f00000000000004400000000000000440000000000000044000000000000004400000000000000440000000000000044000000000000004400000000000000440000000000000044000000000000004400000000000000440000000000000044000000000000004400000000000000440000080bfd84c0540000080bfd84c0540000080bfd84c05400000004a487205400000004a487205400000005e30dd07400000005e30dd07400000005e30dd07400000005e30dd07400000005e30dd07400000005e30dd0740000000b4f9f90740000000b4f9f9074001008000fe2111400000000aa6bc19400000000aa6bc19400000000aa6bc19400000000aa6bc19400000007812e719400000007812e719400000007812e719400000007812e719400000007812e719400000007812e719400000007812e71940000000ec32051a400000006833101a40000000885ba01a40000000b82f6c1f40000000d4f39d1f40000000d4f39d1f40000000d4f39d1f400000007cb3ab1f400000007cb3ab1f400000007cb3ab1f400000007cb3ab1f400000007cb3ab1f400000007cb3ab1f400000007cb3ab1f400000007cb3ab1f400000007cb3ab1f400000007cb3ab1f400000000a0b6920400000004ab424214000000042dc402140000000e8acea2140000000e8acea2140000000e8acea2140000000e8acea2140000000e8acea2140000000e8acea2140000000e8acea2140000000e8acea2140000000e8acea2140000000e8acea2140000000e8acea214001000084a3782440000000c0538f2940000000c0538f2940000000c0538f2940000000c0538f2940000000c0538f29400000009c4aee29400000009c4aee29400000007cd4f32940000000b09e142a40000000b09e142a40000000b09e142a40000000b09e142a40000000b09e142a40000000b09e142a40000000bc289a2a40000000bc289a2a40000000bc289a2a40000000bc289a2a40000000bc289a2a40000000bc289a2a40000000bc289a2a40000000bc289a2a400000002453f52a400000002453f52a400000002453f52a400000002453f52a400000002453f52a40010000a8b9712d40010000a8b9712d40000000000000044000000000000004400000000b505c0640000080b6a6ed07400000800660f607400000800660f607400000800660f6074000008042a63f084000008042a63f084000000089004008400000008900400840000000b30c400840000000b30c400840000000f46d480940000000f46d480940000000f46d48094000008088ed011540000000f8891d1a40000000f8891d1a4000000090832d1b4000000090832d1b4000000090832d1b4000000004357d1b4000000004357d1b4000000004357d1b4000000004357d1b4000000004357d1b4000000004357d1b4000000004357d1b400000003cac651e40000000583bf91e40000000583bf91e40000000d0d80520400000006c610820400000006c610820400000006c61082040000000ccb1902040000000ccb190204000000076469120400000000692972040000000069297204000000006929720400000000692972040000000de78992140000000c4b40b2240000000c4b40b2240000000c4b40b2240000000c4b40b2240000000c4b40b2240000000c4b40b2240000000c4b40b2240000000c4b40b2240000000341d1c22400000005c292122400000005c292122400000005c29212240000000d4d12122400000003a61032740000000646b242a40000000646b242a400000003c2b262a400000003c2b262a400000003c2b262a400000003c2b262a400000003c2b262a400000003c2b262a4000000018ae522a4000000018ae522a4000000018ae522a4000000018ae522a4000000018ae522a4000000018ae522a40000000c039082b40000000c039082b40000000c039082b40000000c039082b4000000038ab3c2b400000003c3c412b4000000090d6492b4000000090d6492b4000000090d6492b4000000090d6492b4000000090d6492b4000000090d6492b4000000090d6492b4000000090d6492b4000000090d6492b4000000090d6492b4000000090d6492b400000002ed4fb304000000024cafd304000000024cafd304000000024cafd304000000024cafd304000000024cafd304000000024cafd304000000024cafd30400000007c16ff304000000058acff304000000058acff30400d726564756e64616e742f616c6c00020101780000000000000000127468726573686f6c645f726174652f616c6c000605000000000000ec3f000000000000ea3f000000000000e23f000000000000e03f000000000000e03f167468726573686f6c645f6c6f636174696f6e2f616c6c0108703d0af79d09dd3f320503312f7803322f7803332f7803342f7803352f78000000ced4491e40d9899d546b1a0340398ee3cc57140c400000007ed56914400000801603181740bac3a334f64ccc3fbdb4a8fd889fcb3fe7d1879fbad6c83f2050e749125cb23f97f82d171051c53f0000000aff081d409a9999bf05470140cdcccc04191f0a409a9999e36d0d14406666663587341640000000eda7811f4033333393b8bf0540666666aec0c60d40cdcc4c8ca9d91440cdcc4cc876f21740137468726573686f6c645f6c6576656c2f616c6c0108a647e17ac7a3dc3f36056edbb6dd18f43040143bb10316341a40e4388e33021d204000000000f0dd29400000009cd9df294053fe5fa2a430b13f69447d8a1909c23f7cddf70a0556c23f514181fd30f5c33f518cb5d58fbed13f33333307a5ca30409a9999b187b81940cdcccc8cfbec1f409a9999f18e5a29400000003414c82840333333fbb0ff3040cdccccfcb58c1b40666666b623b82040cdcccce8c92d2a406666666a9b582a40127468726573686f6c645f6a756d702f616c6c010846e17a34223ae73f36056edbb6ad480e0b407662277690ca0b40721cc731b241f83f0000004ca3141040000000e0f9a50e409ada9b92abced03f5068cc47259bd93f495a6b18490fa83f6d1680ee20e8c83f7b175bff0052d03f676666668bed054067666636efe80540cdcccc4ccb89f73fcdcccc2cfeaa0d409a9999310dfb0a40333333631d5e0c4099999951d1c71040333333f3a594f93f9a9999859f2611400000002c6222104006706f696e74730108feffffffffff0940320103616c6c0000000000401f40456c97f0c6bff03f01000000000017400000000000002240086e6f6973655f7364010873b71e8e66f5d13f320103616c6cac5f3e9d5895b03f17ab30bfd3c1b63f0623ad928eaa8e3f8b20b402bbead23f0366697404000a616363657074616e636559147651f4c0c93f000472686174d465276fe8abf73f00036573733b29c11320910c4000086573735f7461696c84104208218430400000010007636861696e20311000000040100c2b40000000802e2f2b40000000a03d182b40000000605d092b4000000040d4012b4000000040650f2b4000000000d5592b4000000080d0642a40000000609ff62a40000000206dff2a400000002011f32a400000004077032b40000000a0d5ff2a40000000605b0e2a40000000e00e1f2a4000000040a3fc2a400010000000000000f03f000000000000004000000000000008400000000000001040000000000000144000000000000018400000000000001c40000000000000204000000000000022400000000000002440000000000000264000000000000028400000000000002a400000000000002c400000000000002e40000000000000304000');
INSERT INTO simgrid.fits VALUES (10, 1, 0, 1, '\x68cdb0cd9dcb3a3f00000105736c6f7065010808a9c67bc1d9e43f33e8799ee7799e0040b4850fd5d90ac13f8e494b708306fc3f094f1717b23903400000');
INSERT INTO simgrid.fits VALUES (10, 2, 0, 1, '\x793265cbe54b173f00000105736c6f7065010808a9c67bc1d9e43f33e8799ee7799e0040b4850fd5d90ac13f8e494b708306fc3f094f1717b23903400000');


--
-- Data for Name: folds; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.folds VALUES (1, '\x89b5a2ceae1e22c2ec41c4132abcde03', 0, 0.022788979, 0.9444970254191456, NULL);
INSERT INTO simgrid.folds VALUES (1, '\xe8dbea6a89bfd4c81c98c1628243a99a', 0, 0.000847515, 1.2027891156462596, NULL);
INSERT INTO simgrid.folds VALUES (1, '\xddab13bf689ba75d060d8ed5c3ed05ba', 0, 0.000244463, 0.9444970254191456, NULL);
INSERT INTO simgrid.folds VALUES (1, '\x82abc3144fafa921c80c5a346f5803d7', 0, 0.000251747, 1.2027891156462596, NULL);
INSERT INTO simgrid.folds VALUES (1, '\x420bb411e960b31a4879106151df4e3f', 0, 0.000706519, 1.0069444444444455, NULL);
INSERT INTO simgrid.folds VALUES (1, '\x5d9a582de1799820767ca592224089cb', 0, 0.000197825, 0.48947520184544385, NULL);
INSERT INTO simgrid.folds VALUES (1, '\x916b029623753266a2ee4d94c477e48c', 0, 0.00016884, 1.0069444444444455, NULL);
INSERT INTO simgrid.folds VALUES (1, '\xa7f7eee14553c4c9c66dd56962b887f6', 0, 0.000150595, 0.48947520184544385, NULL);
INSERT INTO simgrid.folds VALUES (1, '\x9266dcf255f8d6da740b08eeaef6078e', 0, 0.000407843, 26.275519368929583, NULL);
INSERT INTO simgrid.folds VALUES (1, '\x468aa39c0fb784a39d5bdb067e2f789b', 0, 9.2996e-05, 4.461543813150691, NULL);
INSERT INTO simgrid.folds VALUES (1, '\xfab46a57cea5054ef5e228f54a0bd575', 0, 9.1463e-05, 4.461543813150691, NULL);
INSERT INTO simgrid.folds VALUES (1, '\x5d4d1631d4a693bba888597d5b93ab3d', 0, 7.9731e-05, 26.275519368929583, NULL);
INSERT INTO simgrid.folds VALUES (1, '\x589bbd8bb6edbc25739acfe1d3733970', 0, 7.7186e-05, 9.33543542871216, NULL);
INSERT INTO simgrid.folds VALUES (1, '\x8a7eae8e767ed16604c5b4c798e7e354', 0, 7.6576e-05, 2.2879065498738798, NULL);
INSERT INTO simgrid.folds VALUES (1, '\xfdd2ced440a5c8498b6b6cd5979c4b5e', 0, 7.1646e-05, 9.33543542871216, NULL);
INSERT INTO simgrid.folds VALUES (1, '\x98d636a6243f3d4672816c8e600a0b7c', 0, 0.000120448, 2.2879065498738798, NULL);


--
-- Data for Name: format; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.format VALUES (1);


--
-- Data for Name: inputs; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.inputs VALUES ('d929198a6207a1856b248e081bd6d968b2843d779c22767052041b3b478401a1', '\x782c790a312c322e350a322c330a332c362e350a342c380a352c390a362c31330a372c31332e350a382c31370a');


--
-- Data for Name: machines; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.machines OVERRIDING SYSTEM VALUE VALUES (1, '{vm,0.1.0+4ea559fb7ec159450fafac301b4225845326f67e,"X64 AVX-512","Debian GNU/Linux 12 (bookworm); .NET 10.0.12"}');


--
-- Data for Name: members; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.members VALUES ('127.0.0.1:40363@156800370', 'Silo_8b8d9', 'vm', 3, 41851, '2026-12-20 19:39:30.145342+00', '2026-12-20 19:39:32.817913+00', '{}', '{}');


--
-- Data for Name: membership; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.membership VALUES (2);


--
-- Data for Name: studies; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.studies OVERRIDING SYSTEM VALUE VALUES (1, 'finished', '{
  "layout": {
    "name": "finished",
    "replications": 2,
    "factors": [
      {
        "name": "covariates",
        "type": "Text",
        "levels": [
          "[x]",
          "[log(x)]"
        ]
      }
    ],
    "methods": [
      {
        "label": "ols",
        "key": "43961a5a1b7dd56de3700f1d3550b5df",
        "store_key": "43961a5a1b7dd56de3700f1d3550b5df",
        "settings": {
          "model": "ols",
          "model version": "1",
          "tuning level": "grid 0.8 0.9",
          "tuning score": "cv of 1 x 2 folds",
          "tuning version": "1"
        },
        "timeout": null
      },
      {
        "label": "late",
        "key": "99a11b7d3db49a07da64a23a68e0b3bf",
        "store_key": "99a11b7d3db49a07da64a23a68e0b3bf",
        "settings": {
          "iterations": "100000000",
          "model": "monotone",
          "model version": "1"
        },
        "timeout": "00:00:00.0010000"
      }
    ],
    "data_settings": {
      "file": "rows.csv",
      "holdout": "x:4",
      "response": "y",
      "seed": "1",
      "the content of rows.csv": "d929198a"
    },
    "until": null
  },
  "resolved": {
    "name": "finished",
    "replications": 2,
    "data": {
      "file": "rows.csv",
      "response": "y",
      "holdout": {
        "x": [
          4
        ]
      }
    },
    "grid": {
      "covariates": [
        "x",
        "log(x)"
      ]
    },
    "methods": {
      "ols": {
        "model": "ols",
        "level": {
          "tune": "grid",
          "values": [
            0.8,
            0.9
          ],
          "folds": 2
        }
      },
      "late": {
        "model": "monotone",
        "iterations": 100000000,
        "timeout": "1ms"
      }
    }
  },
  "inputs": {
    "rows.csv": "d929198a6207a1856b248e081bd6d968b2843d779c22767052041b3b478401a1"
  },
  "only": []
}', '\x0000000045b37fc80c06ed18614a960e70640b92000000014dd68f5692a3797bb7f29f2d5780b3c7', 'finished', 1, '127.0.0.1:40363@156800370', 0, 16, NULL, NULL);
INSERT INTO simgrid.studies OVERRIDING SYSTEM VALUE VALUES (2, 'interrupted', '{
  "layout": {
    "name": "interrupted",
    "replications": 3,
    "factors": [],
    "methods": [
      {
        "label": "ols",
        "key": "2e5827e00fe19db0151cb9d9224c90a0",
        "store_key": "2e5827e00fe19db0151cb9d9224c90a0",
        "settings": {
          "model": "ols",
          "model version": "1"
        },
        "timeout": null
      },
      {
        "label": "chain",
        "key": "6b094cc95d273b33c62dd4603fe52680",
        "store_key": "6b094cc95d273b33c62dd4603fe52680",
        "settings": {
          "iterations": "4000000",
          "model": "monotone",
          "model version": "1",
          "thin": "200000"
        },
        "timeout": null
      }
    ],
    "data_settings": {
      "covariates": "[x]",
      "file": "rows.csv",
      "response": "y",
      "seed": "1",
      "the content of rows.csv": "d929198a"
    },
    "until": null
  },
  "resolved": {
    "name": "interrupted",
    "replications": 3,
    "checkpoint_every": "100ms",
    "data": {
      "file": "rows.csv",
      "response": "y",
      "covariates": [
        "x"
      ]
    },
    "methods": {
      "ols": {
        "model": "ols"
      },
      "chain": {
        "model": "monotone",
        "iterations": 4000000,
        "thin": 200000
      }
    }
  },
  "inputs": {
    "rows.csv": "d929198a6207a1856b248e081bd6d968b2843d779c22767052041b3b478401a1"
  },
  "only": []
}', '\x000000009c646d00f7318df4bbde8be4642a1908', 'running', 2, '127.0.0.1:40363@156800370', 1, 0, NULL, NULL);


--
-- Data for Name: workers; Type: TABLE DATA; Schema: simgrid; Owner: -
--

INSERT INTO simgrid.workers VALUES ('127.0.0.1:40363@156800370', 'vm', '0.1.0+4ea559fb7ec159450fafac301b4225845326f67e', 'X64 AVX-512', false, 1, 1, '{2}', '2026-12-20 19:39:30.114787+00', '2026-12-20 19:39:37.267704+00');


--
-- Name: cells_id_seq; Type: SEQUENCE SET; Schema: simgrid; Owner: -
--

SELECT pg_catalog.setval('simgrid.cells_id_seq', 11, true);


--
-- Name: machines_id_seq; Type: SEQUENCE SET; Schema: simgrid; Owner: -
--

SELECT pg_catalog.setval('simgrid.machines_id_seq', 1, true);


--
-- Name: runs; Type: SEQUENCE SET; Schema: simgrid; Owner: -
--

SELECT pg_catalog.setval('simgrid.runs', 2, true);


--
-- Name: studies_id_seq; Type: SEQUENCE SET; Schema: simgrid; Owner: -
--

SELECT pg_catalog.setval('simgrid.studies_id_seq', 2, true);


--
-- Name: attempts attempts_pkey; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.attempts
    ADD CONSTRAINT attempts_pkey PRIMARY KEY (silo, run, name);


--
-- Name: cells cells_pkey; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.cells
    ADD CONSTRAINT cells_pkey PRIMARY KEY (id);


--
-- Name: cells cells_study_scenario_method_key; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.cells
    ADD CONSTRAINT cells_study_scenario_method_key UNIQUE (study, scenario, method);


--
-- Name: checkpoints checkpoints_pkey; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.checkpoints
    ADD CONSTRAINT checkpoints_pkey PRIMARY KEY (study, key);


--
-- Name: fits fits_pkey; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.fits
    ADD CONSTRAINT fits_pkey PRIMARY KEY (cell, replication);


--
-- Name: folds folds_pkey; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.folds
    ADD CONSTRAINT folds_pkey PRIMARY KEY (study, key);


--
-- Name: inputs inputs_pkey; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.inputs
    ADD CONSTRAINT inputs_pkey PRIMARY KEY (sha256);


--
-- Name: machines machines_description_key; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.machines
    ADD CONSTRAINT machines_description_key UNIQUE (description);


--
-- Name: machines machines_pkey; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.machines
    ADD CONSTRAINT machines_pkey PRIMARY KEY (id);


--
-- Name: members members_pkey; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.members
    ADD CONSTRAINT members_pkey PRIMARY KEY (silo);


--
-- Name: studies studies_name_key; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.studies
    ADD CONSTRAINT studies_name_key UNIQUE (name);


--
-- Name: studies studies_pkey; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.studies
    ADD CONSTRAINT studies_pkey PRIMARY KEY (id);


--
-- Name: workers workers_pkey; Type: CONSTRAINT; Schema: simgrid; Owner: -
--

ALTER TABLE ONLY simgrid.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (silo);


--
-- PostgreSQL database dump complete
--


