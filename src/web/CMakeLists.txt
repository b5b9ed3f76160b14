ringcrawl_module(web USES base store report control ring PACKAGES libmicrohttpd jansson SUBDIRS api
                 EMBED sql/*.sql static/*)
target_link_libraries(rc_web PUBLIC Threads::Threads m)
