#include "web/assets.h"

#include "base/hash.h"
#include "web_embedded.h"

static const char *content_type(struct str path)
{
    if (str_ends(path, STR(".js")))
        return "text/javascript; charset=utf-8";
    if (str_ends(path, STR(".css")))
        return "text/css; charset=utf-8";
    return str_ends(path, STR(".svg")) ? "image/svg+xml" : "text/html; charset=utf-8";
}

static bool reply_file(struct request *request, const struct embedded_file *file)
{
    struct str text = {file->text, file->length};
    struct str tag = arena_printf(&request->arena, "\"%llx\"", (long long)hash_str(0, text));

    if (!request->status && str_equal(request_header(request, "If-None-Match"), tag))
        request->status = MHD_HTTP_NOT_MODIFIED;
    reply_text(request, content_type(str_from(file->path)), text);
    reply_header(request, MHD_HTTP_HEADER_ETAG, tag.ptr);
    reply_header(request, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
    return true;
}

bool assets_reply(struct request *request, const char *name)
{
    const char *path = arena_printf(&request->arena, "static/%s", name).ptr;

    for (const struct embedded_file *file = web_embedded; file->path; file++)
        if (strcmp(file->path, path) == 0)
            return reply_file(request, file);
    return REQUEST_REFUSE(request, MHD_HTTP_NOT_FOUND, "there is no such file");
}

bool assets_page(struct request *request)
{
    return assets_reply(request, "index.html");
}

bool assets_file(struct request *request)
{
    return assets_reply(request, request->tail);
}
