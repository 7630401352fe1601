-- The profile, the paired insoles, model files and other single values, each as JSON.
CREATE TABLE settings (
    key TEXT PRIMARY KEY,
    value TEXT NOT NULL
) STRICT;

-- Kept narrow, since lists and progress read every row.
CREATE TABLE sessions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    started_ms INTEGER NOT NULL,
    utc_offset_s INTEGER NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('recording', 'complete', 'interrupted')),
    source TEXT NOT NULL,
    simulated INTEGER NOT NULL,
    note TEXT,
    steps INTEGER NOT NULL DEFAULT 0,
    walking_s REAL NOT NULL DEFAULT 0,
    -- JSON: the few measures that feedback follows over time.
    measures TEXT
) STRICT;
CREATE INDEX sessions_by_start ON sessions (started_ms);

-- JSON: what `analyze --json` prints, without the steps and strides.
CREATE TABLE summaries (
    session_id INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    analysis TEXT NOT NULL
) STRICT;

-- Times are in tenths of a millisecond. `features` is packed; see docs/storage.md.
CREATE TABLE steps (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    contact INTEGER NOT NULL,
    foot TEXT NOT NULL CHECK (foot IN ('left', 'right')),
    stance INTEGER NOT NULL,
    swing INTEGER,
    stride INTEGER,
    step INTEGER,
    double_support INTEGER,
    steady INTEGER NOT NULL,
    cut_off INTEGER NOT NULL,
    bout INTEGER NOT NULL,
    features BLOB NOT NULL,
    PRIMARY KEY (session_id, contact, foot)
) STRICT, WITHOUT ROWID;

-- Each foot's moves from rest to rest, where the insoles have an IMU.
CREATE TABLE strides (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    start_s REAL NOT NULL,
    foot TEXT NOT NULL CHECK (foot IN ('left', 'right')),
    end_s REAL NOT NULL,
    length_m REAL NOT NULL,
    steady INTEGER NOT NULL,
    PRIMARY KEY (session_id, start_s, foot)
) STRICT, WITHOUT ROWID;

-- Raw frames in blocks. A live walk adds a small part each second, and a whole block replaces them.
CREATE TABLE samples (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    block INTEGER NOT NULL,
    part INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (session_id, block, part)
) STRICT;

-- Rivermead Mobility Index answers. Bit n - 1 of `yes_items` is item n.
CREATE TABLE rivermead (
    id INTEGER PRIMARY KEY,
    at_ms INTEGER NOT NULL,
    utc_offset_s INTEGER NOT NULL,
    yes_items INTEGER NOT NULL
) STRICT;

-- Each answer is 0 (low), 1 or 2 (high).
CREATE TABLE check_ins (
    id INTEGER PRIMARY KEY,
    at_ms INTEGER NOT NULL,
    utc_offset_s INTEGER NOT NULL,
    tiredness INTEGER,
    stiffness INTEGER,
    pain INTEGER,
    confidence INTEGER
) STRICT;

-- Words from family or a therapist.
CREATE TABLE notes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    at_ms INTEGER NOT NULL,
    utc_offset_s INTEGER NOT NULL,
    author TEXT NOT NULL,
    text TEXT NOT NULL
) STRICT;
