ringcrawl_module(report USES base store PACKAGES jansson libutf8proc xlsxwriter SUBDIRS table
                 EMBED *.css *.sql)
target_link_libraries(rc_report PUBLIC m)
