# What `cmake --install` and CPack deliver. All of it can be moved to another prefix afterwards.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/trainctl)
file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})

function(trainctl_install_library target package description libs)
  install(TARGETS ${target} EXPORT trainctl INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  configure_file(packaging/library.pc.in ${package}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${package}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

trainctl_install_library(trainctl trainctl "Model-railway controller" "-ltrainctl")
install(DIRECTORY libtrainctl/include/trainctl TYPE INCLUDE)
if(TRAINCTL_SIM)
  set_target_properties(trainctl_sim PROPERTIES EXPORT_NAME sim)
  trainctl_install_library(trainctl_sim trainctl-sim "Model-railway simulator" "-ltrainctl_sim -lm")
  install(FILES sim/sim.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/trainctl)
endif()
install(EXPORT trainctl NAMESPACE trainctl:: FILE trainctl-config.cmake
  DESTINATION ${package_folder})
write_basic_package_version_file(trainctl-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/trainctl-config-version.cmake DESTINATION ${package_folder})
install(FILES LICENSE TYPE DOC)

if(NOT TRAINCTL_COMMAND)
  return()
endif()

# The command looks for share/trainctl above itself, whatever the system calls its data folder.
install(TARGETS trainctl_command)
install(DIRECTORY tracks rosters scenarios DESTINATION share/trainctl)
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs examples TYPE DOC PATTERN build EXCLUDE
  REGEX "/examples/CMakeLists.txt$" EXCLUDE)
file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH to_data ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_PREFIX}/share/trainctl)
install(CODE "set(DOC_FOLDER \"${CMAKE_INSTALL_DOCDIR}\")
  set(TO_HEADERS \"${to_headers}\")
  set(TO_DATA \"${to_data}\")")
install(SCRIPT cmake/RelinkManual.cmake)
install(FILES packaging/completion.bash RENAME trainctl
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

if(NOT CMAKE_CROSSCOMPILING)
  add_executable(write_manual packaging/write_manual.c)
  trainctl_hosted_target(write_manual)
  target_link_libraries(write_manual PRIVATE trainctl_cli)
  add_custom_command(OUTPUT trainctl.1 DEPENDS write_manual
    COMMAND write_manual ${PROJECT_VERSION} > trainctl.1)
  add_custom_target(manual ALL DEPENDS trainctl.1)
  install(FILES ${PROJECT_BINARY_DIR}/trainctl.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_CONTACT "the trainctl authors")
set(CPACK_PACKAGE_VENDOR "the trainctl authors")
set(CPACK_PACKAGE_DESCRIPTION
  "A controller library that routes trains safely, a simulator with faults, and a window on both.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(TRAINCTL_WINDOW)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)
endif()
include(CPack)
