#include "seeds/cell.h"

#include "textfile/textfile.h"

#define MAX_USER_BYTES 4096

static size_t span_until(struct str text, const char *stops)
{
    size_t length = 0;

    while (length < text.len && !strchr(stops, text.ptr[length]))
        length++;
    return length;
}

static size_t span_of_digits(struct str text)
{
    size_t length = 0;

    while (length < text.len && ascii_is_digit(text.ptr[length]))
        length++;
    return length;
}

static bool contains(struct str text, char byte)
{
    return str_find_byte(text, byte) != STR_NOT_FOUND;
}

static struct str without_bullet(struct str cell)
{
    static const char *const bullets[] = {"- ", "* ", "\u2022 ", "\u2013 "};
    size_t digits = span_of_digits(cell);
    struct str rest = str_skip(cell, digits);

    if (digits)
        return str_starts(rest, STR(". ")) || str_starts(rest, STR(") ")) ? str_skip(rest, 2)
                                                                          : cell;
    for (size_t i = 0; i < COUNT_OF(bullets) && !ascii_is_alpha(cell.ptr[0]); i++)
        if (str_starts(cell, str_from(bullets[i])))
            return str_skip(cell, strlen(bullets[i]));
    return cell;
}

/* The URL of Markdown's "[text](URL)" or "`URL`"; else the cell. */
static struct str without_markdown(struct str cell)
{
    size_t middle = str_starts(cell, STR("[")) && str_ends(cell, STR(")"))
                        ? str_find(cell, STR("]("))
                        : STR_NOT_FOUND;

    if (middle != STR_NOT_FOUND)
        return str_skip(str_head(cell, cell.len - 1), middle + 2);
    if (cell.len > 2 && str_starts(cell, STR("`")) && str_ends(cell, STR("`")))
        return str_skip(str_head(cell, cell.len - 1), 1);
    return cell;
}

struct str cell_clean(struct str cell)
{
    cell = textfile_trim(cell);
    if (cell.len == 0 || ascii_is_alpha(cell.ptr[0]))
        return cell;
    cell = without_markdown(textfile_trim(without_bullet(cell)));

    struct str closing = textfile_take_quote(&cell);

    if (!closing.ptr && str_starts(cell, STR("<"))) {
        cell = str_skip(cell, 1);
        closing = STR(">");
    }
    if (closing.ptr && cell.len && strchr(",;", cell.ptr[cell.len - 1]) &&
        str_ends(str_head(cell, cell.len - 1), closing))
        cell.len--;
    if (closing.ptr && str_ends(cell, closing))
        cell.len -= closing.len;
    return textfile_trim(cell);
}

static size_t scheme_length(struct str cell)
{
    if (str_starts_nocase(cell, STR("https:")))
        return STR("https:").len;
    return str_starts_nocase(cell, STR("http:")) ? STR("http:").len : 0;
}

struct str cell_authority(struct str cell)
{
    cell = str_skip(cell, scheme_length(cell));
    while (cell.len && (cell.ptr[0] == '/' || cell.ptr[0] == '\\'))
        cell = str_skip(cell, 1);
    return str_head(cell, span_until(cell, "/\\?#"));
}

bool cell_ends_at_host(struct str cell)
{
    struct str authority = cell_authority(cell);

    return authority.ptr + authority.len == cell.ptr + cell.len;
}

static bool is_name_byte(char c)
{
    return ascii_is_alpha(c) || ascii_is_digit(c) || c == '-' || c == '_' || c == '.' || (c & 0x80);
}

static bool is_name(struct str host)
{
    for (size_t i = 0; i < host.len; i++)
        if (!is_name_byte(host.ptr[i]))
            return false;
    return host.len > 0;
}

/* None of these is a top-level domain. */
static bool is_file_extension(struct str label)
{
    static const char *const extensions[] = {"html", "htm", "php",  "asp",  "aspx", "jsp", "pdf",
                                             "txt",  "csv", "tsv",  "xls",  "xlsx", "xml", "doc",
                                             "docx", "png", "jpg",  "jpeg", "gif",  "svg", "webp",
                                             "css",  "js",  "json", "gz",   "ini",  "db"};

    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (str_equal_nocase(label, str_from(extensions[i])))
            return true;
    return false;
}

/* Dates, prices and versions have dots too. */
static bool is_dotted_host(struct str host)
{
    struct str label = STR_NONE;
    size_t labels = 0, numbers = 0;

    if (str_ends(host, STR(".")))
        host.len--;
    for (; str_split(&host, '.', &label); labels++) {
        if (label.len == 0)
            return false;
        numbers += span_of_digits(label) == label.len;
    }
    if (labels == 4 && numbers == 4)
        return true;
    return labels >= 2 && label.len >= 2 && !ascii_is_digit(label.ptr[0]) &&
           !is_file_extension(label);
}

static bool is_bare_host(struct str authority)
{
    const char *at = memrchr(authority.ptr, '@', authority.len);

    if (at) {
        size_t length = (size_t)(at - authority.ptr);

        /* Without a password it is a mail address. */
        if (!contains(str_head(authority, length), ':') ||
            str_starts_nocase(authority, STR("mailto:")) ||
            contains(str_head(authority, length), ' '))
            return false;
        authority = str_skip(authority, length + 1);
    }
    if (str_starts(authority, STR("[")))
        return contains(authority, ':') && contains(authority, ']');

    struct str host = str_head(authority, str_find_byte(authority, ':'));
    struct str port = str_skip(authority, host.len + 1);

    if (!is_name(host) ||
        (host.len < authority.len && (!port.len || span_of_digits(port) != port.len)))
        return false;
    return is_dotted_host(host) || str_equal_nocase(host, STR("localhost")) ||
           (port.len && ascii_is_alpha(host.ptr[0]) && !str_equal_nocase(host, STR("tel")));
}

/* A space may be part of a path, so only some of them start a remark. */
static bool starts_remark(struct str cell, size_t at, size_t path_at)
{
    if (cell.ptr[at] != ' ')
        return cell.ptr[at] == '\t';
    return strchr("/,;", cell.ptr[at - 1]) || strchr(" \t#;", cell.ptr[at + 1]) ||
           (at < path_at && cell.ptr[0] != '/' && strchr("-(", cell.ptr[at + 1]));
}

static struct str without_final_comma(struct str cell)
{
    return str_ends(cell, STR(",")) || str_ends(cell, STR(";")) ? str_head(cell, cell.len - 1)
                                                                : cell;
}

static struct str without_remark(struct str cell)
{
    struct str authority = cell_authority(cell);
    size_t path_at = (size_t)(authority.ptr - cell.ptr) + authority.len;

    for (size_t i = 1; i + 1 < cell.len; i++)
        if (starts_remark(cell, i, path_at))
            return without_final_comma(str_head(cell, i));
    return cell.len == path_at ? without_final_comma(cell) : cell;
}

enum cell_kind cell_kind_of(struct str cell)
{
    if (cell.len == 0)
        return CELL_EMPTY;
    if (scheme_length(cell))
        return CELL_URL;
    if (cell.ptr[0] == '/' && !str_starts(cell, STR("//")))
        return CELL_PATH;
    return cell.ptr[0] != '\\' && is_bare_host(cell_authority(without_remark(cell))) ? CELL_BARE
                                                                                     : CELL_TEXT;
}

static const char *explain_text(struct str cell)
{
    size_t scheme_end = str_find(cell, STR("://"));

    if (scheme_end == STR_NOT_FOUND)
        return "not a URL or a hostname";
    return is_name(str_head(cell, scheme_end)) ? "not an http or https URL"
                                               : "text stands before the URL";
}

static enum url_status parse_bare(struct str cell, struct buf *storage, struct url *url)
{
    struct buf full = {0};

    buf_add_cstr(&full, str_ends(cell_authority(cell), STR(":80")) ? "http://" : "https://");
    buf_add(&full, cell);

    enum url_status status = url_parse(buf_str(&full), NULL, storage, url);

    buf_free(&full);
    return status;
}

/* One that follows a comma in a query is a parameter's value, and one after a slash is an archive's
 * copy. One after a letter has lost its line end. */
static bool holds_second_url(struct str cell)
{
    bool in_query = false;

    for (size_t i = 1; i + 1 < cell.len; i++) {
        char c = cell.ptr[i];

        if (c == ' ' && cell.ptr[i + 1] == '#')
            break;
        in_query = in_query || c == '?';
        if ((ascii_is_space(c) || (!in_query && (c == ',' || c == ';' || c == '|' ||
                                                 ascii_is_alpha(c) || (c & 0x80)))) &&
            scheme_length(str_skip(cell, i + 1)))
            return true;
    }
    return false;
}

const char *cell_parse(struct str cell, const struct url *base, struct buf *storage,
                       struct url *url)
{
    enum cell_kind kind = cell_kind_of(cell);

    if (kind == CELL_EMPTY)
        return "the URL's cell is empty";
    if (kind == CELL_TEXT)
        return explain_text(cell);
    if (kind == CELL_PATH && !base)
        return "a path without its site; name that after `crawl`";
    if (holds_second_url(cell))
        return "more than one URL; give each a line of its own";
    cell = without_remark(cell);

    enum url_status status = kind == CELL_BARE
                                 ? parse_bare(cell, storage, url)
                                 : url_parse(cell, kind == CELL_PATH ? base : NULL, storage, url);

    if (status == URL_TOO_LONG)
        return "the URL is longer than 8192 bytes";
    if (status != URL_OK || !(url->host_is_address || is_name(url->host)))
        return "the host or port is not valid";
    if (str_equal(url->host, STR("http")) || str_equal(url->host, STR("https")))
        return "the scheme is written twice";
    return NULL;
}

/* Whether text that starts where an authority would starts with a user. Its password may hold
 * anything, even what makes the URL invalid. */
static bool starts_with_user(struct str text, bool after_scheme)
{
    size_t length =
        span_until(str_head(text, MAX_USER_BYTES), after_scheme ? ":@/?# \t" : ":@/?#,;| \t");
    struct str rest = str_skip(text, length + 1);

    if (length == text.len || text.ptr[0] == '[')
        return false;
    if (text.ptr[length] != ':')
        return text.ptr[length] == '@' && after_scheme;

    size_t digits = span_of_digits(rest);
    bool is_port = digits && (digits == rest.len || strchr("/?#,; \t\"", rest.ptr[digits])) &&
                   (contains(str_head(text, length), '.') || str_starts(text, STR("localhost:")));

    return !is_port && (after_scheme || (rest.len && !strchr("/ ", rest.ptr[0])));
}

/* Where the user starts whose password ends at or after the "@" at `at`, or STR_NOT_FOUND. */
static size_t find_user(struct str text, size_t at)
{
    for (size_t i = 0; i < at; i++) {
        struct str before = str_head(text, i), rest = str_skip(text, i);
        bool after_scheme =
            rest.ptr[0] != '/' && (str_ends(before, STR("//")) || str_ends(before, STR(":/")));
        bool starts_word =
            (i == 0 || strchr(" \t\"'<,;|", text.ptr[i - 1])) && !strchr(" \t\"'<", rest.ptr[0]);

        if (after_scheme
                ? starts_with_user(rest, true)
                : starts_word && starts_with_user(rest, false) &&
                      !str_starts_nocase(rest, STR("mailto:")) && span_until(rest, " \t") > at - i)
            return i;
    }
    return STR_NOT_FOUND;
}

void cell_add_redacted(struct buf *out, struct str text)
{
    for (size_t at; (at = str_find_byte(text, '@')) != STR_NOT_FOUND;
         text = str_skip(text, at + 1)) {
        size_t user = find_user(text, at);

        if (user == STR_NOT_FOUND) {
            buf_add(out, str_head(text, at + 1));
            continue;
        }

        /* The password may hold an "@" of its own. */
        const char *last = memrchr(text.ptr + at, '@', span_until(str_skip(text, at), " \t"));

        buf_printf(out, "%.*s***@", (int)user, text.ptr);
        at = (size_t)(last - text.ptr);
    }
    buf_add(out, text);
}
