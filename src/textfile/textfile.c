#include "textfile/textfile.h"

#include <iconv.h>
#include <limits.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/file.h"
#include "base/log.h"
#include "base/utf8.h"

#define GZIP_MAGIC STR("\x1f\x8b")
#define UTF8_MARK STR("\xef\xbb\xbf")
#define DOS_END_OF_FILE STR("\x1a")
#define INFLATE_STEP (256 * KIB)

static bool inflate_gzip(struct str bytes, size_t max_bytes, struct buf *out, struct error *error)
{
    z_stream stream = {.next_in = (const Bytef *)bytes.ptr,
                       .avail_in = (uInt)MIN(bytes.len, UINT_MAX)};
    int status = inflateInit2(&stream, 16 + MAX_WBITS);

    while (status == Z_OK && out->len <= max_bytes) {
        stream.next_out = (Bytef *)buf_reserve(out, INFLATE_STEP);
        stream.avail_out = INFLATE_STEP;
        status = inflate(&stream, Z_NO_FLUSH);
        out->len += INFLATE_STEP - stream.avail_out;
        /* Files that were joined by `cat` are one gzip file. */
        if (status == Z_STREAM_END &&
            str_starts(str_skip(bytes, bytes.len - stream.avail_in), GZIP_MAGIC))
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (out->len > max_bytes)
        return ERROR_USAGE(error, "it inflates to over the limit of %zu KiB", max_bytes / KIB);
    if (status != Z_STREAM_END)
        return ERROR_USAGE(error, "its gzip data is damaged or cut short");
    return true;
}

static bool refuse_known_format(struct str bytes, struct error *error)
{
    static const struct {
        const char *magic, *advice;
    } formats[] = {
        {"PK\x03\x04", "a workbook, document or zip archive; save it as CSV or plain text"},
        {"\xd0\xcf\x11\xe0", "an Excel or Word file; save it as CSV or plain text"},
        {"%PDF-", "a PDF; save it as plain text"},
        {"{\\rtf", "rich text; save it as plain text"},
        {"SQLite format 3", "a database, not a text file"},
        {"\xfd"
         "7zXZ",
         "compressed with xz; unpack it, or use gzip"},
        {"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or use gzip"},
        {"BZh91AY", "compressed with bzip2; unpack it, or use gzip"},
    };

    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (str_starts(bytes, str_from(formats[i].magic)))
            return ERROR_USAGE(error, "it is %s", formats[i].advice);
    return true;
}

/* Without a byte order mark, UTF-16 shows by where the zero halves of its ASCII letters are. */
static const char *wide_encoding(struct str bytes)
{
    struct str sample = str_head(bytes, 4 * KIB);
    size_t zeroes[2] = {0, 0};

    if (str_starts(bytes, STR("\xff\xfe\0\0")) || str_starts(bytes, STR("\0\0\xfe\xff")))
        return "UTF-32";
    if (str_starts(bytes, STR("\xff\xfe")) || str_starts(bytes, STR("\xfe\xff")))
        return "UTF-16";
    for (size_t i = 0; i < sample.len; i++)
        zeroes[i % 2] += sample.ptr[i] == '\0';
    if (zeroes[1] > sample.len / 8 && zeroes[0] <= zeroes[1] / 8)
        return "UTF-16LE";
    if (zeroes[0] > sample.len / 8 && zeroes[1] <= zeroes[0] / 8)
        return "UTF-16BE";
    return NULL;
}

/* Appends the text as UTF-8. False at the first sequence that the encoding lacks. */
static bool convert(const char *encoding, struct str bytes, struct buf *out)
{
    iconv_t converter = iconv_open("UTF-8", encoding);

    if ((intptr_t)converter == -1)
        return false;

    size_t room = 3 * bytes.len;
    char *from = (char *)bytes.ptr, *to = buf_reserve(out, room);
    bool ok = iconv(converter, &from, &bytes.len, &to, &room) != (size_t)-1;

    out->len = (size_t)(to - out->ptr);
    iconv_close(converter);
    return ok;
}

static bool add_line(struct str line, uint32_t number, struct textfile *out, struct error *error)
{
    /* A mark can open any line of files that were joined. */
    while (str_starts(line, UTF8_MARK))
        line = str_skip(line, UTF8_MARK.len);
    if (str_find_byte(line, '\0') != STR_NOT_FOUND)
        return ERROR_USAGE(error, "line %u holds binary data; save the file as UTF-8 text", number);
    if (utf8_is_valid(line))
        buf_add(&out->text, line);
    else if (!convert("WINDOWS-1252", line, &out->text))
        return ERROR_USAGE(error, "line %u is in an unknown encoding; save the file as UTF-8",
                           number);
    else if (!out->guessed_line)
        out->guessed_line = number;
    buf_add_byte(&out->text, '\n');
    return true;
}

/* "\r\r\n" is one line end: it is what a CSV writer leaves when Windows translates its "\r\n". */
static struct str take_line(struct str *rest)
{
    size_t length = 0;

    while (length < rest->len && rest->ptr[length] != '\n' && rest->ptr[length] != '\r')
        length++;

    struct str line = str_head(*rest, length), end = str_skip(*rest, length);

    *rest = str_skip(end, str_starts(end, STR("\r\n"))     ? 2
                          : str_starts(end, STR("\r\r\n")) ? 3
                                                           : 1);
    return line;
}

static bool add_lines(struct str text, struct textfile *out, struct error *error)
{
    while (str_ends(text, DOS_END_OF_FILE) || str_ends(text, STR("\0")))
        text.len--;
    for (uint32_t number = 1; text.len; number++)
        if (!add_line(take_line(&text), number, out, error))
            return false;
    return true;
}

static bool decode_plain(struct str bytes, struct textfile *out, struct error *error)
{
    const char *encoding = wide_encoding(bytes);
    struct buf narrow = {0};

    if (!refuse_known_format(bytes, error))
        return false;
    if (!encoding)
        return add_lines(bytes, out, error);

    bool ok =
        convert(encoding, bytes, &narrow)
            ? add_lines(buf_str(&narrow), out, error)
            : ERROR_USAGE(error, "its %s is damaged or cut short; save it as UTF-8", encoding);

    buf_free(&narrow);
    return ok;
}

bool textfile_decode(struct str bytes, size_t max_bytes, struct textfile *out, struct error *error)
{
    if (!str_starts(bytes, GZIP_MAGIC))
        return decode_plain(bytes, out, error);

    struct buf inflated = {0};
    bool ok = inflate_gzip(bytes, max_bytes, &inflated, error) &&
              decode_plain(buf_str(&inflated), out, error);

    buf_free(&inflated);
    return ok;
}

bool textfile_read(const char *path, size_t max_bytes, struct textfile *out, struct error *error)
{
    const char *name = strcmp(path, "-") == 0 ? "stdin" : path;
    struct buf bytes = {0};
    bool ok = file_read(path, max_bytes, &bytes, error);

    if (ok && !textfile_decode(buf_str(&bytes), max_bytes, out, error)) {
        error_prefix(error, "cannot read %s", name);
        ok = false;
    }
    if (ok && out->guessed_line)
        log_line("%s: " TEXTFILE_GUESS_FORMAT, name, out->guessed_line);
    buf_free(&bytes);
    return ok;
}

void textfile_free(struct textfile *file)
{
    buf_free(&file->text);
    file->guessed_line = 0;
}

struct str textfile_trim(struct str text)
{
    static const char *const spaces[] = {"\u00a0", "\u2009", "\u200b", "\u200e", "\u200f", "\u202a",
                                         "\u202c", "\u202f", "\u2060", "\u3000", "\ufeff"};
    size_t before;

    do {
        text = str_trim(text);
        before = text.len;
        if (text.len == 0 || !((text.ptr[0] | text.ptr[text.len - 1]) & 0x80))
            break;
        for (size_t i = 0; i < COUNT_OF(spaces); i++) {
            struct str space = str_from(spaces[i]);

            if (str_starts(text, space))
                text = str_skip(text, space.len);
            if (str_ends(text, space))
                text.len -= space.len;
        }
    } while (text.len != before);
    return text;
}

struct str textfile_take_quote(struct str *text)
{
    static const char *const pairs[][2] = {{"\"", "\""},         {"'", "'"},
                                           {"\u201c", "\u201d"}, {"\u2018", "\u2019"},
                                           {"\u201e", "\u201c"}, {"\u00ab", "\u00bb"}};

    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (str_starts(*text, str_from(pairs[i][0]))) {
            *text = str_skip(*text, strlen(pairs[i][0]));
            return str_from(pairs[i][1]);
        }
    return STR_NONE;
}
