# Each folder holds what that version stored and declared. Never edit or regenerate one.
trainctl_check_suites(trainctl_cli)
target_sources(released_test_support PRIVATE ../cli/shell.c)
target_compile_definitions(released_test_support PRIVATE COMMAND_DIR="$<TARGET_FILE_DIR:trainctl_command>")
add_dependencies(released_test_support trainctl_command)
target_compile_definitions(test_released_files PRIVATE HAS_WINDOW=$<BOOL:${TRAINCTL_WINDOW}>)
# A later version may add fields at the end of a struct.
target_compile_options(test_released_library PRIVATE -Wno-missing-field-initializers)
