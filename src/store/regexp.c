#include "store/regexp.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#define MAX_MATCH_STEPS 1000000

struct regexp {
    pcre2_code *code;
    pcre2_match_data *match;
    pcre2_match_context *limits;
};

static void regexp_free(void *memory)
{
    struct regexp *regexp = memory;

    pcre2_code_free(regexp->code);
    pcre2_match_data_free(regexp->match);
    pcre2_match_context_free(regexp->limits);
    free(regexp);
}

static void fail(sqlite3_context *context, sqlite3_value *pattern, int cause)
{
    PCRE2_UCHAR reason[200];

    pcre2_get_error_message(cause, reason, sizeof reason);

    char *message = mem_printf("bad regular expression '%s': %s", sqlite3_value_text(pattern),
                               (const char *)reason);

    sqlite3_result_error(context, message, -1);
    free(message);
}

static struct regexp *compile(sqlite3_context *context, sqlite3_value *pattern)
{
    int cause;
    PCRE2_SIZE offset;
    pcre2_code *code = pcre2_compile(sqlite3_value_text(pattern), PCRE2_ZERO_TERMINATED,
                                     PCRE2_UTF | PCRE2_MATCH_INVALID_UTF, &cause, &offset, NULL);

    if (!code) {
        fail(context, pattern, cause);
        return NULL;
    }

    struct regexp *regexp = mem_alloc(sizeof *regexp);

    pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
    *regexp =
        (struct regexp){code, pcre2_match_data_create(1, NULL), pcre2_match_context_create(NULL)};
    INVARIANT(regexp->match && regexp->limits);
    pcre2_set_match_limit(regexp->limits, MAX_MATCH_STEPS);
    return regexp;
}

static void evaluate(sqlite3_context *context, UNUSED int count, sqlite3_value **arguments)
{
    const unsigned char *text = sqlite3_value_text(arguments[1]);

    if (!text || !sqlite3_value_text(arguments[0]))
        return;

    struct regexp *cached = sqlite3_get_auxdata(context, 0);
    struct regexp *regexp = cached ? cached : compile(context, arguments[0]);

    if (!regexp)
        return;

    int result = pcre2_match(regexp->code, text, (PCRE2_SIZE)sqlite3_value_bytes(arguments[1]), 0,
                             0, regexp->match, regexp->limits);

    if (result < PCRE2_ERROR_NOMATCH)
        fail(context, arguments[0], result);
    else
        sqlite3_result_int(context, result >= 0);
    if (!cached)
        sqlite3_set_auxdata(context, 0, regexp, regexp_free);
}

void regexp_install(struct db *db)
{
    sqlite3_stmt *probe;

    /* Defining it again would expire every prepared statement, and fail while one is running. */
    if (sqlite3_prepare_v2(db->handle, "SELECT '' REGEXP ''", -1, &probe, NULL) != SQLITE_OK)
        sqlite3_create_function(db->handle, "regexp", 2, SQLITE_UTF8 | SQLITE_DETERMINISTIC, NULL,
                                evaluate, NULL, NULL);
    sqlite3_finalize(probe);
}
