trainctl_check_suites(trainctl_shim)
target_compile_definitions(shim_test_support PRIVATE TRAINCTL="$<TARGET_FILE:trainctl_command>")
add_dependencies(shim_test_support trainctl_command)
add_subdirectory(pi)

# .ci/check-pi builds this for AArch64. Here it is compiled only for warnings and lint.
add_library(aarch64_replay_check OBJECT aarch64/replay.c)
trainctl_target(aarch64_replay_check)
target_link_libraries(aarch64_replay_check PRIVATE trainctl)

add_executable(vcan_bridge vcan/bridge.c)
trainctl_hosted_target(vcan_bridge)
add_test(NAME shim.over_vcan COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/vcan/run
  $<TARGET_FILE:trainctl_command> $<TARGET_FILE:vcan_bridge>)
set_tests_properties(shim.over_vcan PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 120)
