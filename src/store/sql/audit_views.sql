-- The public views that also draw on the analysis.

CREATE VIEW checks AS
SELECT check_id, category, severity, title, why, fix FROM rc_check;
