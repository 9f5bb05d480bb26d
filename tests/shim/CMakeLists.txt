trainctl_check_suites(trainctl_shim)
target_compile_definitions(shim_test_support PRIVATE TRAINCTL="$<TARGET_FILE:trainctl_command>")
add_dependencies(shim_test_support trainctl_command)
add_subdirectory(pi)

# .ci/check-pi builds this for AArch64. Here it is compiled only for warnings and lint.
add_library(aarch64_replay_check OBJECT aarch64/replay.c)
trainctl_target(aarch64_replay_check)
target_link_libraries(aarch64_replay_check PRIVATE trainctl)
