"""The server's tables. docs/sync.md describes them."""

VERSION = 1
LOCK = 0x50494C45  # "PILE": the first half of our advisory locks' keys
# A pile's line in `statuses`, as the job file's list has it.
LINE = {
    "type": "text",
    "status": "text",
    "awaiting": "text",
    "conflict": "boolean",
    "marks": "text",
    "x_m": "float8",
    "y_m": "float8",
    "depth_m": "float8",
    "peak_torque_nm": "float8",
    "final_torque_nm": "float8",
    "rig_name": "text",
    "finished_at": "timestamptz",
}
_GIVEN = {"pile": "text", "digest": "bigint", **LINE}
_GIVEN |= {"crs": "text", "latitude": "float8", "longitude": "float8"}
_TYPED = ", ".join(f"{name} {kind}" for name, kind in _GIVEN.items())
_REPLACED = ", ".join(f"{name} = excluded.{name}" for name in ("edition", "digest", "crs", *LINE))
# A rig without pyproj must not wipe out what another has worked out.
_KEPT = ", ".join(
    f"{name} = coalesce(excluded.{name}, CASE WHEN (s.x_m, s.y_m, s.crs)"
    f" = (excluded.x_m, excluded.y_m, excluded.crs) THEN s.{name} END)"
    for name in ("latitude", "longitude")
)

# Each write is one call that commits by itself, so a link that dies can hold no lock.
CREATE = f"""
DO $create$ BEGIN
PERFORM pg_advisory_xact_lock({LOCK}, 0);
IF EXISTS (SELECT FROM pg_tables WHERE schemaname = 'pilelog' AND tablename = 'version') THEN
    RETURN;
END IF;
IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'pilelog') THEN
    CREATE SCHEMA pilelog;
END IF;
CREATE TABLE pilelog.version AS SELECT {VERSION} AS version;

CREATE TABLE pilelog.jobs (
    job integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id text NOT NULL UNIQUE,
    name text NOT NULL UNIQUE
);
CREATE TABLE pilelog.records (
    n bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    job integer NOT NULL REFERENCES pilelog.jobs,
    hash bytea NOT NULL,
    kind text NOT NULL,
    pile text,
    far boolean NOT NULL,
    format integer NOT NULL,
    body bytea NOT NULL,
    stamp uuid NOT NULL DEFAULT gen_random_uuid(),
    added_at timestamptz NOT NULL DEFAULT now(),
    added_by name NOT NULL DEFAULT current_user,
    UNIQUE (job, hash),
    UNIQUE (job, n)
);
CREATE TABLE pilelog.samples (
    n bigint PRIMARY KEY REFERENCES pilelog.records ON DELETE CASCADE,
    data bytea NOT NULL
);
CREATE TABLE pilelog.editions (
    job integer PRIMARY KEY REFERENCES pilelog.jobs,
    edition bigint NOT NULL DEFAULT 0,
    upto bigint NOT NULL DEFAULT 0,
    software integer[] NOT NULL DEFAULT '{{}}'
);
CREATE TABLE pilelog.statuses (
    id bigint GENERATED ALWAYS AS IDENTITY,
    job integer REFERENCES pilelog.jobs,
    edition bigint NOT NULL,
    {_TYPED},
    PRIMARY KEY (job, pile)
);
CREATE INDEX ON pilelog.statuses (job, edition);

CREATE PROCEDURE pilelog.add_records(
    of_job integer, of_format integer,
    hashes bytea[], kinds text[], piles text[], fars boolean[], bodies bytea[], logs bytea[]
) LANGUAGE plpgsql AS $$ BEGIN
    -- One at a time, so that a job's records become visible in the order of their numbers.
    PERFORM pg_advisory_xact_lock({LOCK}, of_job);
    INSERT INTO pilelog.records (job, format, hash, kind, pile, far, body)
    SELECT of_job, of_format, hash, kind, pile, far, body
    FROM unnest(hashes, kinds, piles, fars, bodies)
        WITH ORDINALITY AS given (hash, kind, pile, far, body, place)
    WHERE body IS NOT NULL ORDER BY place ON CONFLICT DO NOTHING;
    INSERT INTO pilelog.samples
    SELECT (SELECT n FROM pilelog.records r WHERE r.job = of_job AND r.hash = given.hash), data
    FROM unnest(hashes, logs) AS given (hash, data) WHERE data IS NOT NULL ON CONFLICT DO NOTHING;
    COMMIT;
END $$;

CREATE PROCEDURE pilelog.publish(
    of_job integer, seen bigint, known bigint, judge integer[], lines json, INOUT made bigint
) LANGUAGE plpgsql AS $$ BEGIN
    INSERT INTO pilelog.editions (job) VALUES (of_job) ON CONFLICT DO NOTHING;
    -- By the clock, so that no number is used twice after a backup is restored.
    UPDATE pilelog.editions SET upto = known, software = judge,
        edition = greatest(edition + 1, (1e6 * extract(epoch FROM clock_timestamp()))::bigint)
    WHERE job = of_job AND edition = seen AND upto <= known AND software <= judge
    RETURNING edition INTO made;
    INSERT INTO pilelog.statuses AS s (job, edition, {", ".join(_GIVEN)})
    SELECT of_job, made, given.* FROM json_to_recordset(lines) AS given ({_TYPED})
    WHERE made IS NOT NULL ON CONFLICT (job, pile) DO UPDATE SET {_REPLACED}, {_KEPT};
    COMMIT;
END $$;

CREATE VIEW pilelog.piles AS
WITH unjudged AS MATERIALIZED (
    SELECT job, pile, far OR added_at < now() - interval '1 minute' AS far
    FROM pilelog.editions JOIN pilelog.records USING (job) WHERE n > upto AND kind != 'join'
)
SELECT s.id, j.name AS job, s.pile,
    CASE WHEN s.job IN (SELECT job FROM unjudged WHERE far)
        OR (s.job, s.pile) IN (SELECT job, pile FROM unjudged WHERE pile IS NOT NULL)
    THEN 'pending' ELSE s.status END AS status,
    {", ".join(f"s.{name}" for name in LINE if name != "status")}, s.latitude, s.longitude
FROM pilelog.statuses s JOIN pilelog.jobs j USING (job) WHERE s.status IS NOT NULL;
END $create$
"""
