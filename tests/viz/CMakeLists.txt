if(TRAINCTL_WINDOW)
  trainctl_check_suites(trainctl_cli)
endif()
