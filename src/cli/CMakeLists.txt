# The binary. Each commands/NAME.c is listed in the generated command_list.h.
file(GLOB sources CONFIGURE_DEPENDS *.c)
file(GLOB commands CONFIGURE_DEPENDS commands/*.c)
list(TRANSFORM commands REPLACE ".*/(.*)\\.c$" "COMMAND(\\1)\n" OUTPUT_VARIABLE entries)
string(CONCAT entries ${entries})
file(CONFIGURE OUTPUT command_list.h CONTENT "${entries}")

add_executable(ringcrawl ${sources} ${commands})
set_target_properties(ringcrawl PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(ringcrawl PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_SOURCE_DIR}
                           ${PROJECT_SOURCE_DIR}/workers ${PROJECT_SOURCE_DIR}/dispatcher)
