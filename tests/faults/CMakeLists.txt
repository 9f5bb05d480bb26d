trainctl_check_suites(trainctl_cli)

# This program brings its own copies of the files that ask whether a rule is on.
file(GLOB sources ${PROJECT_SOURCE_DIR}/libtrainctl/src/control/*.c)
foreach(source ${sources})
  file(STRINGS ${source} asks REGEX "control/rules\\.h")
  if(asks)
    target_sources(test_faults_rules PRIVATE ${source})
  endif()
endforeach()
target_compile_definitions(test_faults_rules PRIVATE TRAINCTL_RULES_MAY_BE_OFF)
