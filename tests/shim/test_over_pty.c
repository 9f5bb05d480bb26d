#include "tests/shim/served.h"
#include "tests/support/suite.h"

START_TEST(a_train_arrives_over_a_serial_port)
{
    served_journey("pty:", "serial", false);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_train_arrives_over_a_serial_port);
}
