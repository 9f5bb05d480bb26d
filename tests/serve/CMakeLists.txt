trainctl_check_suites(trainctl_cli)
target_compile_definitions(serve_test_support PRIVATE COMMAND_PATH="$<TARGET_FILE:trainctl_command>")
target_compile_definitions(serve_test_support PUBLIC TRAINCTL_WINDOW=$<BOOL:${TRAINCTL_WINDOW}>)
add_dependencies(serve_test_support trainctl_command)
