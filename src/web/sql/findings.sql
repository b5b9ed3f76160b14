SELECT url, check_id, severity, target, detail, anchor, line
FROM findings
WHERE (:check IS NULL OR check_id = :check) AND (:site IS NULL OR site = :site)
  AND (:severity IS NULL OR severity = :severity) AND (:target IS NULL OR target = :target)
  AND (:search IS NULL
       OR instr(lower(url || ' ' || coalesce(target, '') || ' ' || coalesce(detail, '')),
                lower(:search)))
