-- Advice to contact the care team. It outlives the walk that raised it, but its figures do not.
CREATE TABLE alarms (
    id INTEGER PRIMARY KEY,
    session_id INTEGER REFERENCES sessions ON DELETE SET NULL,
    at_ms INTEGER NOT NULL,
    utc_offset_s INTEGER NOT NULL,
    simulated INTEGER NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('sudden_fall', 'slow_decline')),
    -- JSON: the measure that fell, with its values.
    change TEXT,
    seen_ms INTEGER,
    seen_utc_offset_s INTEGER,
    -- A backup may be merged twice.
    UNIQUE (at_ms, simulated) ON CONFLICT IGNORE
) STRICT;
CREATE TRIGGER alarms_lose_figures BEFORE DELETE ON sessions BEGIN
    UPDATE alarms SET change = NULL WHERE session_id = old.id;
END;

-- Earlier versions worked an alarm out each time, so one may be standing that was never stored.
INSERT INTO settings SELECT 'alarms_are_due', 'true' WHERE EXISTS (SELECT * FROM sessions);

-- Walks are now weighted by their steady steps, and compared with those in bouts of like length.
UPDATE sessions SET measures = json_set(
    measures,
    '$.steady_steps', coalesce(analysis ->> '$.summary.steady_steps', 0),
    '$.bouts', coalesce(analysis ->> '$.summary.bouts', 0),
    '$.bout_steps', steps / max(1, coalesce(analysis ->> '$.summary.bouts', 1))
) FROM summaries WHERE session_id = id AND json_valid(measures) AND json_valid(analysis);
