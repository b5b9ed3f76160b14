SELECT site, score, pages, indexable, errors, warnings, notices, complete, problem, note
FROM sites
WHERE (:site IS NULL OR site = :site) AND (:search IS NULL OR instr(site, lower(:search)))
