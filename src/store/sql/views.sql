-- The public views of what the crawl itself records.

CREATE VIEW links AS
SELECT source.url AS source, target.url AS target, l.fragment, k.name AS kind, l.text AS anchor,
       l.flags & 1 AS nofollow,
       CASE l.region WHEN 0 THEN 'head' WHEN 1 THEN 'body' WHEN 2 THEN 'main' WHEN 3 THEN 'nav'
                     WHEN 4 THEN 'header' WHEN 5 THEN 'footer' ELSE 'aside' END AS region,
       nullif(b.line + l.line_offset, 0) AS line
FROM rc_url source
JOIN rc_url_block b ON b.url_id = source.id
JOIN rc_link l ON l.block_id = b.block_id
JOIN rc_url target ON target.id = l.target_id
LEFT JOIN rc_link_kind k ON k.id = l.kind;

CREATE VIEW hosts AS
SELECT name AS host, worker, requests, peak_rate, backoffs, rate_limit FROM rc_host;

CREATE VIEW seeds AS
SELECT s.line, s.input, u.url, s.problem, s.bad
FROM rc_seed s LEFT JOIN rc_url u ON u.id = s.url_id;

CREATE VIEW ring_events AS
SELECT strftime('%Y-%m-%dT%H:%M:%fZ', at / 1000.0, 'unixepoch') AS at, event, worker, hosts_moved,
       hosts_total
FROM rc_ring_event;

CREATE VIEW extracted AS
SELECT u.url, e.name, e.value FROM rc_extracted e JOIN rc_url u ON u.id = e.url_id;
