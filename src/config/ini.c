#include "config/ini.h"

#include "textfile/textfile.h"

static bool is_blank_or_comment(struct str text)
{
    text = textfile_trim(text);
    return text.len == 0 || text.ptr[0] == '#' || text.ptr[0] == ';';
}

/* Whether what follows a semicolon goes on with the value, as in "a=1 ; b=2". */
static bool starts_parameter(struct str text)
{
    text = str_trim(text);
    text = str_head(text, str_find_byte(text, ' '));

    size_t equals = str_find_byte(text, '=');

    return equals != STR_NOT_FOUND && equals > 0;
}

/* A comment starts at "#" or ";" after white space, outside brackets. */
static struct str without_comment(struct str value)
{
    size_t depth = 0, last_closing = value.len;

    while (last_closing > 0 && !strchr(")]", value.ptr[last_closing - 1]))
        last_closing--;

    for (size_t i = 1; i < value.len; i++) {
        char before = value.ptr[i - 1], c = value.ptr[i];
        struct str rest = str_skip(value, i + 1);

        if (before == '(' || before == '[')
            depth++;
        else if (depth && (before == ')' || before == ']'))
            depth--;
        if (!ascii_is_space(before) || (c != '#' && c != ';'))
            continue;

        bool bracketed = depth && i < last_closing;

        if (!bracketed && (c == '#' || !starts_parameter(rest)))
            return textfile_trim(str_head(value, i));
    }
    return textfile_trim(value);
}

/* Quotes count only if they enclose the whole value. Nothing is escaped inside them. */
static struct str read_value(struct str raw)
{
    struct str inside = textfile_trim(raw), closing = textfile_take_quote(&inside);

    for (size_t i = 0; closing.ptr && i < inside.len; i++) {
        struct str rest = str_skip(inside, i);

        if (!str_starts(rest, closing))
            continue;
        rest = str_skip(rest, closing.len);
        if (is_blank_or_comment(rest))
            return str_head(inside, i);
        if (textfile_trim(rest).ptr[0] == ',')
            break; /* a list of quoted items */
    }
    return without_comment(raw);
}

static enum ini_token read_section(struct str line, struct ini_entry *entry, struct error *error)
{
    /* The closing bracket is the one that only a comment follows: IPv6 addresses have their own. */
    for (size_t i = 1; i < line.len; i++)
        if (line.ptr[i] == ']' && is_blank_or_comment(str_skip(line, i + 1))) {
            *entry = (struct ini_entry){.name = textfile_trim(str_skip(str_head(line, i), 1))};
            return INI_SECTION;
        }
    error_set(error, EXIT_USAGE, "a section's name stands alone between [ and ]");
    return INI_MISTAKE;
}

static enum ini_token read_setting(struct str line, struct ini_entry *entry, struct error *error)
{
    struct str code = without_comment(line);
    size_t separator = MIN(str_find_byte(code, '='), str_find_byte(code, ':'));

    *entry = (struct ini_entry){.name = read_value(str_head(code, separator))};
    if (separator != STR_NOT_FOUND)
        entry->value = read_value(str_skip(line, separator + 1));
    if (str_starts(str_skip(code, separator), STR("://"))) {
        error_set(error, EXIT_USAGE, "write `key = value`; URLs to crawl go in a file for --seeds");
        return INI_MISTAKE;
    }
    if (entry->name.len == 0) {
        error_set(error, EXIT_USAGE, "the key is missing; write `key = value`");
        return INI_MISTAKE;
    }
    return INI_SETTING;
}

/* In an indented block, "rate = 2" is the next setting, but "X-Token: 2" is a value. */
static bool is_assignment(struct str line)
{
    size_t space = str_find(line, STR(" = "));

    return space != STR_NOT_FOUND && str_find_byte(line, ' ') == space &&
           str_find_byte(line, '=') == space + 1;
}

enum ini_token ini_next(struct ini_reader *reader, struct ini_entry *entry, struct error *error)
{
    struct str raw;

    while (str_split(&reader->rest, '\n', &raw)) {
        struct str line = textfile_trim(raw);

        reader->line++;
        if (is_blank_or_comment(line) || str_starts(line, STR("// ")))
            continue;

        size_t indent = (size_t)(line.ptr - raw.ptr);

        if (reader->open_key.ptr && indent > reader->open_indent && !is_assignment(line)) {
            *entry = (struct ini_entry){reader->open_key, read_value(line)};
            return INI_SETTING;
        }

        enum ini_token token = line.ptr[0] == '[' ? read_section(line, entry, error)
                                                  : read_setting(line, entry, error);
        bool opens = token == INI_SETTING && entry->value.ptr && entry->value.len == 0;

        reader->open_key = opens ? entry->name : STR_NONE;
        reader->open_indent = indent;
        return token;
    }
    return INI_END;
}
