# Each example uses one piece of the library, and a layout and a roster as constant tables.
add_custom_command(OUTPUT railway.c
  COMMAND trainctl_command track export waterloo-a --c --roster waterloo -o railway.c
  DEPENDS trainctl_command ${PROJECT_SOURCE_DIR}/tracks/waterloo-a.yaml
          ${PROJECT_SOURCE_DIR}/rosters/waterloo.yaml)
add_library(example_railway STATIC railway.c)
target_link_libraries(example_railway PUBLIC trainctl)

# Each is also a test, which passes if it prints what NAME.txt holds.
foreach(name routing model reservations attribution)
  add_executable(example_${name} ${name}.c)
  trainctl_target(example_${name})
  target_link_libraries(example_${name} PRIVATE example_railway)
  add_test(NAME examples.${name} COMMAND sh -c "out=$(\"$0\") && echo \"$out\" | diff \"$1\" -"
           $<TARGET_FILE:example_${name}> ${CMAKE_CURRENT_SOURCE_DIR}/${name}.txt)
endforeach()
