/* How the user has tuned the checks: the INI sections [checks], [thresholds] and [ignore].
 * Workers use the thresholds and lists and report every finding; the analysis applies severities
 * and ignores, so `analyze` can change those without a new crawl. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/vec.h"
#include "checks/catalogue.h"

/* The ids of users' SQL checks start with this, so that a mistyped built-in id is still caught. */
#define CHECK_CUSTOM_PREFIX "custom-"

struct thresholds {
#define THRESHOLD(field, ...) double field;
#include "checks/thresholds.def"
#undef THRESHOLD
};

/* Comma-separated values in [thresholds]. */
enum check_list {
#define LIST(suffix, ...) LIST_##suffix,
#include "checks/lists.def"
#undef LIST
    LIST_COUNT
};

/* One line of the INI file, with its section and key in their usual spelling. */
struct check_setting {
    const char *section, *key, *value;
};

struct check_config {
    struct thresholds thresholds;
    bool staging;         /* [checks] profile = staging */
    bool ignores_targets; /* [ignore] has a line "ID.target" */
    /* Everything that was set, in order. Giving these to check_config_set() makes a copy. */
    VEC(struct check_setting) settings;
    /* Private. */
    VEC(struct check_list_value) lists;
    VEC(struct check_ignore) ignores;
    struct arena strings;
};

struct check_config *check_config_new(void);
void check_config_free(struct check_config *config);

/* Whether check_config_set() is the one to read this section. */
bool check_config_owns_section(const char *section);

/* Letter case, and "_" for "-", do not matter in keys. A later value replaces an earlier one,
 * except in [ignore], where they add up. The error suggests the key that was meant. */
bool check_config_set(struct check_config *config, const char *section, const char *key,
                      const char *value, struct error *error);

/* Whether workers use this key, so that `analyze` cannot apply a change to it. */
bool check_config_needs_crawl(const char *section, const char *key);

/* The severity in force for a built-in or custom check whose default is `usual`. */
enum severity check_config_severity(const struct check_config *config, const char *id,
                                    enum severity usual);

/* Whether any [ignore] line is for this check; and whether one matches this URL. */
bool check_config_has_ignores(const struct check_config *config, const char *id);
bool check_config_ignores(const struct check_config *config, const char *id, struct str url);
/* Whether a line "ID.target" matches this target of a link. */
bool check_config_ignores_target(const struct check_config *config, const char *id,
                                 struct str target);

struct str_list {
    const struct str *items;
    size_t count;
};

/* The items of a list, trimmed and in lower case (LIST_AI_BOTS keeps its case). `language` is a
 * primary subtag in lower case; one that is absent or has no list of its own gets the default. */
struct str_list check_config_list(const struct check_config *config, enum check_list list,
                                  struct str language);

/* A key of [thresholds], for help and docs. */
struct check_key {
    const char *name, *fallback, *help;
    enum check_number check; /* that it tunes */
    bool by_language;        /* NAME.de sets it for German pages */
};

/* The keys from index 0 on; NULL past the last. */
const struct check_key *check_key_at(size_t index);

/* Always false: says that there is no such check, and which was probably meant. */
bool check_id_refuse(const char *typed, struct error *error);
