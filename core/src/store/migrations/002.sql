-- Every step of version 1 was timed by pressure, and has a stance.
ALTER TABLE steps ADD COLUMN by_motion INTEGER NOT NULL DEFAULT 0;
