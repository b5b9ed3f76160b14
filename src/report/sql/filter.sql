-- name: site
-- ?1 is a site's name, perhaps without its port; then it must fit only one.
SELECT name FROM rc_site WHERE name = ?1
UNION ALL
SELECT min(name) FROM rc_site WHERE substr(name, 1, length(?1) + 1) = ?1 || ':' HAVING count(*) = 1;

-- name: site names
SELECT name FROM rc_site ORDER BY name LIMIT 1000;

-- name: checks and categories
SELECT check_id FROM checks UNION SELECT category FROM checks;
