#include "audit/checks/check.h"
#include "audit/language.h"

PAGE_CHECK(DOCTYPE_MISSING)
{
    const struct page_facts *page = &a->page;

    if (!page->has_doctype && !page->xhtml && (page->whole || page->head_tags || page->titles))
        finding_add(a, STR_NONE);
}

PAGE_CHECK(CHARSET_MISSING)
{
    const struct decoded_page *source = &a->page.source;

    /* XML has a default encoding, and its own way to name another. */
    if (a->page.xhtml || source->source == CHARSET_FROM_BOM || source->header)
        return;
    if (source->meta && source->meta_is_late)
        finding_add(a, STR("the meta tag is not within the first kilobyte"));
    else if (!source->meta && (a->page.whole || a->response->body.len >= KIB))
        finding_add(a, STR_NONE);
}

PAGE_CHECK(CHARSET_MISMATCH)
{
    const struct decoded_page *source = &a->page.source;

    if (source->header && source->meta && source->header != source->meta)
        finding_printf(a, "the header says %s, the page %s", charset_name(source->header),
                       charset_name(source->meta));
    else if (source->first_invalid != STR_NOT_FOUND && source->source != CHARSET_GUESSED &&
             source->used == charset_find(STR("utf-8")))
        finding_printf(a, "declared as UTF-8, but invalid at byte %zu", source->first_invalid);
}

/* The tag or the text that ended the head. */
static struct str stray_content(struct auditor *a)
{
    struct str page = a->page.source.text, name;
    struct str rest = str_trim(str_skip(page, (size_t)(a->page.body_opener - page.ptr)));

    if (rest.len > 1 && rest.ptr[0] == '<' && token_next(&rest, "<>/", &name))
        return arena_printf(&a->arena, "<%.*s>", QUOTED(name));
    return STR("text");
}

PAGE_CHECK(HEAD_INVALID_ELEMENT)
{
    const struct page_facts *page = &a->page;

    if (page->head_ended_early)
        finding_printf(a, "%s ends the head%s%s", stray_content(a).ptr,
                       page->pushed_out_of_head ? "; after it: " : "",
                       finding_seo_tags(a, page->pushed_out_of_head).ptr);
    if (page->after_noscript_image)
        finding_printf(a, "<img> in <noscript> ends the head where scripts are off; after it: %s",
                       finding_seo_tags(a, page->after_noscript_image).ptr);
}

PAGE_CHECK(HEAD_BODY_MULTIPLE)
{
    if (a->page.head_tags > 1 || a->page.body_tags > 1)
        finding_printf(a, "%u head and %u body tags", a->page.head_tags, a->page.body_tags);
}

PAGE_CHECK(BASE_INVALID)
{
    struct url url;

    if (a->page.bases > 1)
        finding_printf(a, "%u base elements", a->page.bases);
    else if (a->page.bases && url_parse(a->page.base, &a->url, &a->scratch, &url) != URL_OK)
        finding_printf(a, "\"%.*s\" is no http or https URL", QUOTED(a->page.base));
}

PAGE_CHECK(LANG_MISSING)
{
    if (a->page.whole && a->page.lang.len == 0)
        finding_add(a, STR_NONE);
}

PAGE_CHECK(LANG_INVALID)
{
    if (a->page.lang.len && !language_tag_is_valid(a->page.lang))
        finding_printf(a, "\"%.*s\"", QUOTED(a->page.lang));
}

PAGE_CHECK(VIEWPORT_MISSING)
{
    if (a->page.whole && !a->page.viewport.ptr)
        finding_add(a, STR_NONE);
}

static bool restricts_viewport(const struct auditor *a, struct str name, struct str value)
{
    double number = token_number(value);

    if (str_equal_nocase(name, STR("width")))
        return number >= 0;
    if (str_equal_nocase(name, STR("user-scalable")))
        return number == 0 || str_equal_nocase(value, STR("no"));
    return str_equal_nocase(name, STR("maximum-scale")) && number >= 0 &&
           number < a->thresholds->viewport_min_zoom;
}

PAGE_CHECK(VIEWPORT_RESTRICTIVE)
{
    struct str rest = a->page.viewport, name = STR_NONE, value;

    for (; token_next(&rest, ",;=", &value); name = value) {
        if (restricts_viewport(a, name, value)) {
            finding_printf(a, "%.*s=%.*s", QUOTED(name), QUOTED(value));
            return;
        }
    }
}

PAGE_CHECK(ID_DUPLICATE)
{
    struct occurrences repeats = a->page.duplicate_ids;

    if (repeats.count)
        finding_printf(a, "\"%.*s\" again on line %u%s", QUOTED(a->page.duplicate_id), repeats.line,
                       repeats.count > 1 ? ", and more" : "");
}

PAGE_CHECK(FORM_CONTROL_UNLABELLED)
{
    struct occurrences unlabelled = {0};

    VEC_FOREACH (field, a->lists.unlabelled_fields) {
        /* The label of a field with an id may be in the part that was cut off. */
        if (field->label_key && (!a->page.whole || keyset_has(&a->keys, field->label_key)))
            continue;
        if (unlabelled.count++ == 0)
            unlabelled.line = field->line;
    }
    finding_count(a, unlabelled, "a field", "fields");
}
