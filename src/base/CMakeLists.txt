ringcrawl_module(base PACKAGES libxxhash)
target_link_libraries(rc_base PUBLIC Threads::Threads m)
