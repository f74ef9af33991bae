"""The job file's tables and views, as migrations. A released migration is never edited.

A later migration may add tables, and columns that are NULL in old rows: seals pass over those.
It must leave sealed values as they are.
"""

from sqlite_utils import Database, Migrations

migrations = Migrations("pilelog")
FORMAT = 2

TABLES = """
CREATE TABLE records (
    n INTEGER PRIMARY KEY AUTOINCREMENT,
    hash TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    rig TEXT NOT NULL,
    pile TEXT,
    clock INTEGER NOT NULL,
    parents TEXT NOT NULL,
    knows TEXT NOT NULL
);
CREATE INDEX records_by_pile ON records (pile, clock, hash);
CREATE TABLE heads (hash TEXT PRIMARY KEY, pile TEXT) WITHOUT ROWID;
CREATE TABLE joins (heads TEXT PRIMARY KEY) WITHOUT ROWID;

CREATE TABLE revisions (
    record INTEGER PRIMARY KEY REFERENCES records,
    id TEXT NOT NULL,
    made_at TEXT,
    replaces TEXT NOT NULL,
    design TEXT NOT NULL
);
CREATE TABLE schedule_rows (
    record INTEGER NOT NULL REFERENCES records,
    position INTEGER NOT NULL,
    pile TEXT NOT NULL,
    type TEXT NOT NULL,
    borehole TEXT,
    x_m REAL,
    y_m REAL,
    details TEXT,
    PRIMARY KEY (record, position)
) WITHOUT ROWID;
CREATE INDEX schedule_rows_by_pile ON schedule_rows (pile);

CREATE TABLE attempts (
    record INTEGER PRIMARY KEY REFERENCES records,
    id TEXT NOT NULL,
    pile TEXT NOT NULL,
    revision TEXT NOT NULL,
    scheduled_by TEXT NOT NULL,
    started_at TEXT NOT NULL,
    operator TEXT NOT NULL,
    marks TEXT NOT NULL,
    details TEXT
);
CREATE INDEX attempts_by_id ON attempts (id);
CREATE TABLE installations (
    record INTEGER PRIMARY KEY REFERENCES records,
    id TEXT NOT NULL,
    pile TEXT NOT NULL,
    verdict TEXT NOT NULL,
    depth_m REAL,
    peak_torque_nm REAL,
    final_torque_nm REAL,
    torque_limit_nm REAL NOT NULL,
    stop_level_nm REAL,
    samples INTEGER NOT NULL,
    duration_s REAL,
    depth_source TEXT NOT NULL,
    advance_mm REAL,
    tilt_deg REAL,
    x_m REAL,
    y_m REAL,
    gaps INTEGER NOT NULL,
    compression_kn REAL,
    uplift_kn REAL,
    from_torque_kn REAL,
    rig_name TEXT NOT NULL,
    torque_source TEXT NOT NULL,
    calibrated_on TEXT,
    operator TEXT NOT NULL,
    started_at TEXT NOT NULL,
    finished_at TEXT NOT NULL,
    marks TEXT NOT NULL,
    source TEXT,
    source_digest TEXT,
    revision TEXT NOT NULL,
    scheduled_by TEXT NOT NULL,
    software TEXT NOT NULL,
    details TEXT
);
CREATE INDEX installations_by_id ON installations (id);
CREATE TABLE checks (
    record INTEGER NOT NULL REFERENCES records,
    position INTEGER NOT NULL,
    code TEXT NOT NULL,
    result TEXT NOT NULL,
    value REAL,
    limit_value REAL,
    unit TEXT NOT NULL,
    source TEXT NOT NULL,
    details TEXT,
    PRIMARY KEY (record, position)
) WITHOUT ROWID;
CREATE TABLE events (
    record INTEGER NOT NULL REFERENCES records,
    position INTEGER NOT NULL,
    kind TEXT NOT NULL,
    code TEXT,
    time_s REAL NOT NULL,
    at TEXT NOT NULL,
    depth_m REAL,
    operator TEXT NOT NULL,
    value REAL,
    details TEXT,
    PRIMARY KEY (record, position)
) WITHOUT ROWID;
CREATE TABLE slices (
    record INTEGER NOT NULL REFERENCES records,
    position INTEGER NOT NULL,
    top_m REAL NOT NULL,
    bottom_m REAL NOT NULL,
    torque_nm REAL NOT NULL,
    peak_torque_nm REAL NOT NULL,
    duration_s REAL,
    turns REAL,
    details TEXT,
    PRIMARY KEY (record, position)
) WITHOUT ROWID;
CREATE TABLE blocks (
    record INTEGER NOT NULL REFERENCES records,
    position INTEGER NOT NULL,
    data BLOB NOT NULL,
    UNIQUE (record, position)
);
CREATE TABLE entries (
    record INTEGER PRIMARY KEY REFERENCES records,
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    pile TEXT,
    installation TEXT,
    at TEXT NOT NULL,
    author TEXT NOT NULL,
    marks TEXT NOT NULL,
    details TEXT
);
CREATE INDEX entries_by_id ON entries (id);
CREATE INDEX entries_by_kind ON entries (kind);

CREATE TABLE unfinished (
    record INTEGER PRIMARY KEY REFERENCES records,
    batches INTEGER NOT NULL,
    digest TEXT NOT NULL
);
CREATE TABLE batches (
    record INTEGER NOT NULL REFERENCES unfinished,
    position INTEGER NOT NULL,
    data BLOB NOT NULL,
    events TEXT NOT NULL,
    UNIQUE (record, position)
);

CREATE TABLE pile_list (
    position INTEGER PRIMARY KEY,
    pile TEXT NOT NULL UNIQUE,
    type TEXT NOT NULL,
    status TEXT NOT NULL,
    x_m REAL,
    y_m REAL,
    depth_m REAL,
    peak_torque_nm REAL,
    final_torque_nm REAL,
    marks TEXT NOT NULL,
    conflict INTEGER NOT NULL,
    finished_at TEXT,
    borehole TEXT,
    folded TEXT NOT NULL,
    scheduled INTEGER NOT NULL,
    installed INTEGER
);
CREATE INDEX pile_list_by_status ON pile_list (status);
CREATE INDEX pile_list_by_x ON pile_list (x_m, y_m);
CREATE INDEX pile_list_by_y ON pile_list (y_m);
CREATE INDEX pile_list_by_borehole ON pile_list (type, borehole, installed)
    WHERE installed IS NOT NULL;
CREATE TABLE counts (status TEXT PRIMARY KEY, piles INTEGER NOT NULL) WITHOUT ROWID;
"""

VIEWS = """
CREATE VIEW piles AS
SELECT p.pile, p.type, p.borehole, p.status, p.x_m, p.y_m,
    json_extract(s.details, '$.depth_m') AS design_depth_m,
    p.depth_m, p.peak_torque_nm, p.final_torque_nm, i.torque_limit_nm,
    i.rig_name, i.operator, p.finished_at, p.marks, p.conflict, i.id AS installation
FROM pile_list p
JOIN schedule_rows s ON s.pile = p.pile AND s.record = p.scheduled
LEFT JOIN installations i ON i.record = p.installed
ORDER BY p.position;

CREATE VIEW pile_checks AS
SELECT i.pile, i.id AS installation, i.record IS p.installed AS is_current, i.marks,
    c.code, c.result, c.value, c.limit_value, c.unit, c.source
FROM installations i JOIN pile_list p USING (pile) JOIN checks c ON c.record = i.record
ORDER BY p.position, i.record, c.position;

CREATE VIEW pile_events AS
SELECT i.pile, i.id AS installation, i.record IS p.installed AS is_current, i.marks,
    e.kind, e.code, e.time_s, e.at, e.depth_m, e.operator, e.value
FROM installations i JOIN pile_list p USING (pile) JOIN events e ON e.record = i.record
ORDER BY p.position, i.record, e.position;

CREATE VIEW pile_profiles AS
SELECT i.pile, i.id AS installation, i.record IS p.installed AS is_current, i.marks,
    s.top_m, s.bottom_m, s.torque_nm, s.peak_torque_nm, s.duration_s, s.turns
FROM installations i JOIN pile_list p USING (pile) JOIN slices s ON s.record = i.record
ORDER BY p.position, i.record, s.position;

CREATE VIEW pile_entries AS
SELECT e.pile, e.installation, e.kind, e.at, e.author, e.marks,
    json_extract(e.details, '$.body') AS body, json_extract(e.details, '$.checks') AS checks
FROM entries e JOIN records r ON r.n = e.record
ORDER BY r.clock, r.hash;
"""


@migrations(name="0001_first_release")
def first_release(db: Database) -> None:
    db.executescript(TABLES + VIEWS)
    db.execute("PRAGMA user_version = 1")


# Format 2: a status is derived from all the records. `derived/` fills these tables.
PRESENT = """
ALTER TABLE revisions ADD COLUMN unsaid TEXT;
CREATE INDEX records_that_join ON records (n) WHERE instr(parents, ' ');
CREATE INDEX installations_by_size ON installations (samples);
CREATE INDEX installations_by_digest ON installations (source_digest)
    WHERE source_digest IS NOT NULL;

ALTER TABLE pile_list ADD COLUMN awaiting TEXT NOT NULL DEFAULT '';
ALTER TABLE pile_list ADD COLUMN day TEXT;
ALTER TABLE pile_list ADD COLUMN cap TEXT;
CREATE INDEX pile_list_by_cap ON pile_list (cap) WHERE cap IS NOT NULL;
CREATE INDEX pile_list_awaiting ON pile_list (awaiting, status);
CREATE INDEX pile_list_by_day ON pile_list (day) WHERE day IS NOT NULL;

CREATE TABLE judged (pile TEXT PRIMARY KEY, judgement TEXT NOT NULL, grounds TEXT NOT NULL);
CREATE TABLE placed (
    pile TEXT PRIMARY KEY,
    area TEXT NOT NULL,
    band INTEGER NOT NULL,
    x_m REAL NOT NULL,
    y_m REAL NOT NULL,
    kind TEXT NOT NULL,
    depth_m REAL,
    torque_nm REAL,
    softer_at_m TEXT NOT NULL,
    sound INTEGER NOT NULL,
    replaced INTEGER NOT NULL,
    lost_torque INTEGER NOT NULL,
    log TEXT,
    revision TEXT NOT NULL,
    scheduled TEXT NOT NULL,
    reach_m REAL NOT NULL,
    others TEXT NOT NULL
);
CREATE INDEX placed_by_place ON placed (area, band, x_m, y_m, reach_m);
CREATE INDEX placed_by_log ON placed (log, pile) WHERE log IS NOT NULL;
CREATE TABLE derived_by (rules TEXT NOT NULL);
CREATE TABLE behind (record INTEGER PRIMARY KEY);

ALTER TABLE unfinished ADD COLUMN state TEXT NOT NULL DEFAULT 'here';
ALTER TABLE pile_list ADD COLUMN elsewhere INTEGER NOT NULL DEFAULT 0;
CREATE INDEX records_that_add ON records (clock, hash) WHERE kind = 'addition';
CREATE INDEX thin_blocks ON blocks (record) WHERE typeof(data) = 'text';
CREATE TABLE server (
    mark INTEGER NOT NULL,
    stamp TEXT NOT NULL,
    taken INTEGER NOT NULL,
    edition INTEGER NOT NULL,
    upto INTEGER NOT NULL
);
CREATE TABLE unsent (record INTEGER PRIMARY KEY);
CREATE TABLE unsent_joins (heads TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE unpublished (n INTEGER PRIMARY KEY AUTOINCREMENT, pile TEXT NOT NULL UNIQUE);

DROP VIEW piles;
CREATE VIEW piles AS
SELECT p.pile, p.type, p.borehole, p.status, p.x_m, p.y_m,
    json_extract(s.details, '$.depth_m') AS design_depth_m,
    p.depth_m, p.peak_torque_nm, p.final_torque_nm,
    json_extract(j.judgement, '$.torque_limit_nm') AS torque_limit_nm,
    i.rig_name, i.operator, p.finished_at, p.marks, p.conflict, i.id AS installation,
    i.verdict AS status_at_finish, p.awaiting,
    json_extract(j.judgement, '$.not_checked') AS not_checked,
    json_extract(j.judgement, '$.capacity.allowable_compression_kn') AS allowable_compression_kn,
    json_extract(j.judgement, '$.capacity.allowable_uplift_kn') AS allowable_uplift_kn
FROM pile_list p
JOIN schedule_rows s ON s.pile = p.pile AND s.record = p.scheduled
LEFT JOIN installations i ON i.record = p.installed
LEFT JOIN judged j ON j.pile = p.pile AND p.installed IS NOT NULL
ORDER BY p.position;

CREATE VIEW pile_checks_at_finish AS
SELECT i.pile, i.id AS installation, i.record IS p.installed AS is_current, i.marks,
    c.code, c.result, c.value, c.limit_value, c.unit, c.source
FROM installations i JOIN pile_list p USING (pile) JOIN checks c ON c.record = i.record
ORDER BY p.position, i.record, c.position;

DROP VIEW pile_checks;
CREATE VIEW pile_checks AS
SELECT pile, installation, is_current, marks, code, result, value, limit_value, unit, source
FROM (
    SELECT p.position AS line, i.record, c.position, p.pile, i.id AS installation,
        0 AS is_current, i.marks, c.code, c.result, c.value, c.limit_value, c.unit, c.source
    FROM pile_list p JOIN installations i USING (pile) JOIN checks c ON c.record = i.record
    WHERE i.record IS NOT p.installed
    UNION ALL
    SELECT p.position, i.record, c.key, p.pile, i.id, 1, i.marks,
        json_extract(c.value, '$.code'), json_extract(c.value, '$.result'),
        json_extract(c.value, '$.value'), json_extract(c.value, '$.limit'),
        json_extract(c.value, '$.unit'), json_extract(c.value, '$.source')
    FROM pile_list p JOIN installations i ON i.record = p.installed
    JOIN judged j ON j.pile = p.pile, json_each(j.judgement, '$.checks') c
)
ORDER BY line, record, position;
"""


@migrations(name="0002_present_status")
def present_status(db: Database) -> None:
    for view in ("piles", "pile_checks"):  # so that one which was lost does not bar the way
        db.execute(f"CREATE VIEW IF NOT EXISTS {view} AS SELECT 1")
    db.executescript(PRESENT)
    db.execute("PRAGMA user_version = 2")
