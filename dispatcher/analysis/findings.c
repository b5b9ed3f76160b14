#include "analysis/findings.h"

void findings_add(struct model *m, uint32_t id, struct url_finding finding)
{
    if (!check_is_on(m, finding.check))
        return;
    finding.earlier = m->nodes[id].last_finding;
    m->nodes[id].last_finding = (uint32_t)m->findings.count;
    VEC_PUSH(m->findings, finding);
}

void findings_on_url(struct model *m, uint32_t id, enum check_number check, uint32_t target,
                     const char *detail)
{
    findings_add(
        m, id, (struct url_finding){.check = (uint16_t)check, .target = target, .detail = detail});
}

void findings_add_loose(struct model *m, struct loose_finding finding)
{
    const struct rule *rule = &m->rules.items[finding.check];

    if (check_is_on(m, finding.check) &&
        !(rule->has_ignores &&
          check_config_ignores(m->settings->checks, rule->id, str_from(finding.url))))
        VEC_PUSH(m->loose_findings, finding);
}

void findings_on_origin(struct model *m, const struct origin *origin, const char *path,
                        enum check_number check, const char *detail)
{
    findings_add_loose(m, (struct loose_finding){.site = origin->site,
                                                 .check = (uint16_t)check,
                                                 .url = model_printf(m, "%s%s", origin->name, path),
                                                 .detail = detail});
}

static void save_url_findings(struct model *m, uint32_t id)
{
    uint32_t position = 0;

    for (uint32_t at = m->nodes[id].last_finding; at; at = m->findings.items[at].earlier) {
        const struct url_finding *f = &m->findings.items[at];

        db_run(m->db, "INSERT INTO rc_url_finding VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", "iiiIzzIII",
               id, position++, f->check, f->target, f->target_text, f->detail, f->cluster,
               f->cluster_size, f->similarity_percent);
    }
}

void findings_save(struct model *m)
{
    for (uint32_t id = 1; id <= m->last_node; id++)
        save_url_findings(m, id);
    VEC_FOREACH (f, m->loose_findings)
        db_run(m->db, "INSERT INTO rc_loose_finding VALUES (?, ?, ?, ?, ?)", "Izizz", f->site,
               f->url, f->check, f->target, f->detail);
    for (uint32_t id = 1; id < m->faults.count; id++) {
        const struct fault *f = &m->faults.items[id];

        db_run(m->db, "INSERT INTO rc_fault VALUES (?, ?, ?, ?, ?, ?)", "iiiiiz", id, f->check,
               f->target, f->source_flags, f->repeated, f->detail);
    }
    VEC_FOREACH (f, m->block_faults)
        db_run(m->db, "INSERT INTO rc_block_fault VALUES (?, ?, ?)", "iii", f->block, f->fault,
               f->position);
}
