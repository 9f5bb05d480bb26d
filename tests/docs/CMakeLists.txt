add_test(NAME docs.tutorial COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/follow
  ${PROJECT_SOURCE_DIR}/docs/tutorial.md $<TARGET_FILE_DIR:trainctl_command> $<BOOL:${TRAINCTL_WINDOW}>)
set_tests_properties(docs.tutorial PROPERTIES TIMEOUT 300)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
add_test(NAME docs.links COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/links ${pages})
