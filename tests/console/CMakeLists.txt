pkg_check_modules(VTERM REQUIRED IMPORTED_TARGET vterm)
trainctl_check_suites(trainctl_cli PkgConfig::VTERM)
