#include "html/srcset.h"

bool html_srcset_next(struct str *rest, struct str *url)
{
    size_t at = 0;

    while (at < rest->len && (ascii_is_space(rest->ptr[at]) || rest->ptr[at] == ','))
        at++;
    *rest = str_skip(*rest, at);
    for (at = 0; at < rest->len && !ascii_is_space(rest->ptr[at]);)
        at++;
    *url = str_head(*rest, at);
    while (str_ends(*url, STR(",")))
        url->len--;

    /* Unless a comma ended the URL, descriptors run to the next one outside parentheses. */
    if (url->len == at)
        for (bool nested = false; at < rest->len && (nested || rest->ptr[at] != ','); at++)
            nested = nested ? rest->ptr[at] != ')' : rest->ptr[at] == '(';
    *rest = str_skip(*rest, at);
    return url->len > 0;
}
