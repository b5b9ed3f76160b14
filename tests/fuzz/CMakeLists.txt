# Each fuzz_NAME.c is a target, with its starting inputs in seeds/NAME/. With RINGCRAWL_FUZZ it links
# libFuzzer; otherwise it links replay.c, and CTest runs it on its seeds.
if(RINGCRAWL_FUZZ)
  add_library(fuzz_driver OBJECT entry.c)
  target_link_options(fuzz_driver INTERFACE -fsanitize=fuzzer)
else()
  add_library(fuzz_driver OBJECT replay.c)
endif()
target_link_libraries(fuzz_driver PUBLIC test_support)

file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
foreach(target IN LISTS targets)
  get_filename_component(name ${target} NAME_WE)
  string(REGEX REPLACE "^fuzz_" "seeds/" folder ${name})
  file(GLOB seeds CONFIGURE_DEPENDS ${folder}/*)
  add_executable(${name} ${target})
  target_link_libraries(${name} fuzz_driver)
  add_test(NAME ${name} COMMAND ${name} ${seeds})
endforeach()
