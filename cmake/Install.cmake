# What `cmake --install` puts under the prefix.
if(TRAINCTL_COMMAND)
  foreach(folder tracks rosters scenarios)
    install(DIRECTORY ${folder} DESTINATION ${CMAKE_INSTALL_DATADIR}/trainctl OPTIONAL)
  endforeach()
endif()
