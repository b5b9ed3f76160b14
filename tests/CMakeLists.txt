pkg_check_modules(test_libraries REQUIRED QUIET IMPORTED_TARGET cmocka gumbo jansson)
get_property(modules GLOBAL PROPERTY RINGCRAWL_MODULES)

# What every test, fuzz target and benchmark links: the product and the helpers in support/.
file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC ${modules} PkgConfig::test_libraries)
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}
                           ${PROJECT_SOURCE_DIR}/workers ${PROJECT_SOURCE_DIR}/dispatcher)
target_compile_definitions(test_support PUBLIC TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")

file(GLOB units CONFIGURE_DEPENDS unit/test_*.c)
foreach(unit IN LISTS units)
  get_filename_component(name ${unit} NAME_WE)
  add_executable(${name} ${unit})
  target_link_libraries(${name} test_support)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder IN LISTS folders)
  get_filename_component(directory ${folder} DIRECTORY)
  add_subdirectory(${directory})
endforeach()
