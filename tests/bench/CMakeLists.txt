# What bench.py runs: the micro-benchmarks bench_*.c, and the tools in programs/.
pkg_check_modules(bench_libraries REQUIRED QUIET IMPORTED_TARGET libcurl)
add_custom_target(bench_programs)

file(GLOB programs CONFIGURE_DEPENDS bench_*.c programs/*.c)
foreach(program IN LISTS programs)
  get_filename_component(name ${program} NAME_WE)
  add_executable(${name} ${program})
  target_link_libraries(${name} test_support PkgConfig::bench_libraries)
  add_dependencies(bench_programs ${name})
endforeach()
