-- Every step of version 1 was timed by pressure, and has a stance.
ALTER TABLE steps ADD COLUMN by_motion INTEGER NOT NULL DEFAULT 0;
ALTER TABLE steps ADD COLUMN contact_only INTEGER NOT NULL DEFAULT 0;

-- How many of the first warnings came from outside the analysis, and so outlast a new one.
-- Version 1 did not say.
ALTER TABLE summaries ADD COLUMN given_warnings INTEGER;
