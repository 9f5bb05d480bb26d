#include "tests/shim/served.h"
#include "tests/support/suite.h"

START_TEST(a_train_arrives_over_a_tcp_connection_that_drops_and_returns)
{
    served_journey("tcp:127.0.0.1:0", "tcp", true);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_train_arrives_over_a_tcp_connection_that_drops_and_returns);
}
