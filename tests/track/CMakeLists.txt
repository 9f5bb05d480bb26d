trainctl_check_suites(trainctl_cli)

# The exported tables are compiled, and compared with what the loader makes of the same files.
foreach(layout kiel waterloo-a)
  string(MAKE_C_IDENTIFIER ${layout} prefix)
  add_custom_command(OUTPUT ${prefix}.c
    COMMAND trainctl_command track export ${layout} --c --roster waterloo --prefix ${prefix}
            -o ${prefix}.c
    DEPENDS trainctl_command ${PROJECT_SOURCE_DIR}/tracks/${layout}.yaml
            ${PROJECT_SOURCE_DIR}/rosters/waterloo.yaml)
  target_sources(test_track_export PRIVATE ${prefix}.c)
endforeach()
