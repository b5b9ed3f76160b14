/* The data files of tests/cases/page and tests/cases/reading: a response in, findings out.
 * tests/cases/README.md describes their format. */
#pragma once

#include "audit/audit.h"

struct case_line {
    struct str key, value;
    bool read; /* so that a misspelt key cannot pass unnoticed */
};

static inline bool case_line_is(struct case_line *line, const char *key)
{
    bool is = str_equal(line->key, str_from(key));

    line->read |= is;
    return is;
}

struct page_case {
    struct str verb, name; /* "fires", "passes" or "reads", and what follows it */
    VEC(struct case_line) lines;
    struct arena strings;
};

/* Takes the next case off a file's text. The caller frees it. */
bool page_case_next(struct str *rest, struct page_case *out);
void page_case_free(struct page_case *page_case);

void page_case_add(struct page_case *page_case, const char *key, struct str value);

/* The last value of a key, or `fallback`. */
struct str page_case_value(const struct page_case *page_case, const char *key,
                           const char *fallback);

/* An audit, with all that its result borrows. */
struct page_audit {
    struct settings settings;
    struct sites sites;
    struct auditor *auditor;
    struct buf headers, body;
    struct result result;
};

/* Sets up the auditor that a case asks for, and audits its response. */
void page_audit_run(struct page_audit *audit, struct page_case *page_case);

/* Audits another case's response with the same auditor. */
void page_audit_continue(struct page_audit *audit, struct page_case *page_case);
void page_audit_free(struct page_audit *audit);

/* The target of a finding, which may be its link's. */
struct str page_audit_target(const struct page_audit *audit, const struct finding *finding);
