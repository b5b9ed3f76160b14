SELECT l.target, (SELECT status FROM urls WHERE url = l.target) AS status, l.anchor, l.kind,
       l.region, l.nofollow, l.line
FROM links l WHERE l.source = :url
