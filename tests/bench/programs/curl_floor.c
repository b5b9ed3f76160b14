/* The least that fetching can cost: libcurl gets a known list of URLs and drops the bodies. */
#include <curl/curl.h>
#include <stdio.h>

#include "base/file.h"

struct fetcher {
    CURLM *multi;
    char *urls; /* the lines that are left */
    size_t active, failed;
};

static size_t drop_body(UNUSED char *bytes, size_t size, size_t count, UNUSED void *context)
{
    return size * count;
}

/* Gives the handle the next URL, or frees it. */
static void start_next(struct fetcher *f, CURL *easy)
{
    const char *url = strsep(&f->urls, "\n");

    if (!url || !*url) {
        curl_easy_cleanup(easy);
        return;
    }
    curl_easy_setopt(easy, CURLOPT_URL, url);
    curl_easy_setopt(easy, CURLOPT_PROXY, "");
    curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, drop_body);
    curl_easy_setopt(easy, CURLOPT_BUFFERSIZE, (long)(256 * KIB));
    curl_multi_add_handle(f->multi, easy);
    f->active++;
}

static void fetch_all(struct fetcher *f)
{
    while (f->active) {
        const CURLMsg *message;
        bool finished_any = false;
        int unused;

        curl_multi_perform(f->multi, &unused);
        while ((message = curl_multi_info_read(f->multi, &unused))) {
            CURL *easy = message->easy_handle;

            finished_any = true;
            f->failed += message->data.result != CURLE_OK;
            f->active--;
            curl_multi_remove_handle(f->multi, easy);
            start_next(f, easy);
        }
        if (!finished_any)
            curl_multi_poll(f->multi, NULL, 0, 1000, NULL);
    }
}

int main(int argc, char **argv)
{
    struct buf list = {0};
    struct error error;
    uint64_t connections;

    if (argc != 3 || !str_to_uint(str_from(argv[2]), &connections)) {
        fprintf(stderr, "usage: curl_floor URL_FILE CONNECTIONS\n");
        return EXIT_USAGE;
    }
    if (!file_read(argv[1], SIZE_MAX, &list, &error))
        return error_report(&error);
    struct fetcher fetcher = {.multi = curl_multi_init(), .urls = buf_cstr(&list)};
    for (uint64_t i = 0; i < connections; i++)
        start_next(&fetcher, curl_easy_init());
    fetch_all(&fetcher);
    curl_multi_cleanup(fetcher.multi);
    buf_free(&list);
    if (fetcher.failed)
        fprintf(stderr, "%zu requests failed\n", fetcher.failed);
    return fetcher.failed ? EXIT_FAILED : EXIT_DONE;
}
