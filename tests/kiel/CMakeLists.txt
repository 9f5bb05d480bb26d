trainctl_check_suites(trainctl_cli)
target_sources(kiel_test_support PRIVATE ../faults/play.c ../track/layouts.c)
