pkg_check_modules(VTERM REQUIRED IMPORTED_TARGET vterm)
trainctl_check_suites(trainctl_cli PkgConfig::VTERM)
target_sources(cli_test_support PRIVATE ../console/stage.c)
target_compile_definitions(cli_test_support PUBLIC COMMAND_DIR="$<TARGET_FILE_DIR:trainctl_command>")
add_dependencies(cli_test_support trainctl_command)
target_link_options(test_cli_planted_bug PRIVATE -Wl,--wrap=tctl_create)
target_include_directories(test_cli_fleet PRIVATE ${PROJECT_SOURCE_DIR}/libtrainctl/src)

# Every scenario is a test: it passes if its run does.
foreach(folder scenarios tests/scenarios)
  file(GLOB_RECURSE scenarios CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/${folder}
       ${PROJECT_SOURCE_DIR}/${folder}/*.yaml)
  foreach(scenario ${scenarios})
    set(path ${PROJECT_SOURCE_DIR}/${folder}/${scenario})
    # Layouts and rosters may lie beside the scenarios that use them.
    file(STRINGS ${path} is_scenario REGEX "^script:")
    if(is_scenario)
      string(REGEX REPLACE "\\.yaml$" "" name ${scenario})
      string(REPLACE "tests/scenarios" "case" group ${folder})
      add_test(NAME ${group}.${name} COMMAND trainctl_command run ${path})
    endif()
  endforeach()
endforeach()
