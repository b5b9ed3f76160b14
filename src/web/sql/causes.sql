SELECT target, urls, detail, example_url, check_id, site
FROM fix_targets
WHERE (:check IS NULL OR check_id = :check) AND (:site IS NULL OR site = :site)
  AND target IS NOT NULL
  AND (:search IS NULL OR instr(lower(target), lower(:search)))
