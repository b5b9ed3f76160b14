#include "support/unit.h"

#include "checks/config.h"

static void set(struct check_config *config, const char *section, const char *key,
                const char *value)
{
    struct error error;

    if (!check_config_set(config, section, key, value, &error))
        fail_msg("%s", error.message);
}

/* Databases store these. */
UNIT_TEST(numbers_never_change)
{
    assert_int_equal(check_by_id(STR("status-4xx"))->number, 1);
    assert_int_equal(check_by_id(STR("title-missing"))->number, 53);
    assert_int_equal(check_by_id(STR("render-blocking-scripts"))->number, 180);
    assert_null(check_by_number(0));
    assert_null(check_by_number(CHECK_COUNT + 1));
}

UNIT_TEST(numbers_take_units_and_keys_any_spelling)
{
    struct check_config *config = check_config_new();

    set(config, "Thresholds", "Title_Max_Length", " 70 ");
    set(config, "thresholds", "image-max-bytes", "1.5 MiB");
    set(config, "thresholds", "noindex-share", "50%");
    assert_true(config->thresholds.title_max_length == 70);
    assert_true(config->thresholds.image_max_bytes == 1.5 * MIB);
    assert_true(config->thresholds.noindex_share == 0.5);
    assert_string_equal(config->settings.items[0].key, "title-max-length");
    check_config_free(config);
}

UNIT_TEST(every_default_can_be_written_as_it_is_shown)
{
    struct check_config *config = check_config_new();
    struct thresholds defaults = config->thresholds;
    const struct check_key *key;

    for (size_t i = 0; (key = check_key_at(i)); i++)
        set(config, "thresholds", key->name, key->fallback);
    assert_memory_equal(&defaults, &config->thresholds, sizeof defaults);
    check_config_free(config);
}

UNIT_TEST(mistakes_are_refused_with_the_way_out)
{
    static const char *const mistakes[][4] = {
        {"checks", "titel-missing", "off", "did you mean title-missing?"},
        {"checks", "title-missing", "warnin", "warning"},
        {"checks", "title-max-length", "70", "[thresholds]"},
        {"checks", "profile", "stagin", "staging"},
        {"thresholds", "title-max-lenght", "70", "did you mean title-max-length?"},
        {"thresholds", "title-too-long", "70", "its threshold title-max-length"},
        {"thresholds", "title-max-length", "70px", "needs a number"},
        {"thresholds", "title-max-length", "-1", "needs a number"},
        {"thresholds", "title-max-length", "nan", "needs a number"},
        {"thresholds", "title-max-length", "", "needs a number"},
        {"thresholds", "sitemap-max-entries", "50,000", "needs a number"},
        {"thresholds", "near-duplicate-similarity", "90", "at most 1"},
        {"thresholds", "title-max-length.de", "70", "every language"},
        {"thresholds", "generic-anchors.de-AT", "hier", "without its region"},
        {"thresholds", "staging-host-map", "a.example", "pairs of hosts"},
        {"thresholds", "redirect-max-hops", "21", "at most 20"},
        {"ignore", "title-missing", "(", "("},
        {"ignore", "title-missing", "", "needs a URL pattern"},
        {"ignore", "title-missing.target", "/a", "cannot be ignored by target"},
        {"ignore", "image-brokn.target", "/a", "image-broken"},
    };
    struct check_config *config = check_config_new();
    struct error error;

    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        const char *const *row = mistakes[i];

        assert_false(check_config_set(config, row[0], row[1], row[2], &error));
        assert_int_equal(error.code, EXIT_USAGE);
        if (!strstr(error.message, row[3]))
            fail_msg("%s = %s: %s", row[1], row[2], error.message);
    }
    assert_int_equal(config->settings.count, 0);
    check_config_free(config);
}

UNIT_TEST(the_user_outranks_the_staging_profile)
{
    struct check_config *config = check_config_new();

    set(config, "checks", "noindex", "Error");
    set(config, "checks", "profile", "staging");
    set(config, "checks", "custom-my_rule", "off");
    assert_int_equal(check_config_severity(config, "noindex", SEVERITY_NOTICE), SEVERITY_ERROR);
    assert_int_equal(check_config_severity(config, "noindex-sitewide", SEVERITY_ERROR),
                     SEVERITY_OFF);
    assert_int_equal(check_config_severity(config, "custom-my_rule", SEVERITY_ERROR), SEVERITY_OFF);
    assert_int_equal(check_config_severity(config, "h1-missing", SEVERITY_WARNING),
                     SEVERITY_WARNING);
    check_config_free(config);
}

UNIT_TEST(ignores_add_up)
{
    struct check_config *config = check_config_new();

    set(config, "ignore", "h1-missing", "/tag/");
    assert_false(check_config_has_ignores(config, "noindex"));
    set(config, "ignore", "h1-missing", "/old/");
    set(config, "ignore", "*", "\\.pdf$");
    assert_true(check_config_ignores(config, "h1-missing", STR("https://a.example/tag/x")));
    assert_true(check_config_ignores(config, "h1-missing", STR("https://a.example/old/x")));
    assert_true(check_config_ignores(config, "noindex", STR("https://a.example/x.pdf")));
    assert_false(check_config_ignores(config, "noindex", STR("https://a.example/tag/x")));
    check_config_free(config);
}

UNIT_TEST(a_language_without_a_list_gets_the_default)
{
    struct check_config *config = check_config_new();

    set(config, "thresholds", "generic-anchors", "Go, , SEE");
    assert_int_equal(check_config_list(config, LIST_GENERIC_ANCHORS, STR("fi")).count, 2);
    assert_str(check_config_list(config, LIST_GENERIC_ANCHORS, STR_NONE).items[1], "see");
    assert_str(check_config_list(config, LIST_GENERIC_ANCHORS, STR("de")).items[0], "hier klicken");
    assert_str(check_config_list(config, LIST_AI_BOTS, STR_NONE).items[0], "GPTBot");
    check_config_free(config);
}

UNIT_TEST(only_what_workers_use_needs_a_crawl)
{
    assert_true(check_config_needs_crawl("thresholds", "title_max_length"));
    assert_true(check_config_needs_crawl("thresholds", "generic-anchors.de"));
    assert_true(check_config_needs_crawl("checks", "profile"));
    assert_false(check_config_needs_crawl("thresholds", "max-click-depth"));
    assert_false(check_config_needs_crawl("checks", "title-missing"));
    assert_false(check_config_needs_crawl("ignore", "title-missing"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_never_change),
        cmocka_unit_test(numbers_take_units_and_keys_any_spelling),
        cmocka_unit_test(every_default_can_be_written_as_it_is_shown),
        cmocka_unit_test(mistakes_are_refused_with_the_way_out),
        cmocka_unit_test(the_user_outranks_the_staging_profile),
        cmocka_unit_test(ignores_add_up),
        cmocka_unit_test(a_language_without_a_list_gets_the_default),
        cmocka_unit_test(only_what_workers_use_needs_a_crawl),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
