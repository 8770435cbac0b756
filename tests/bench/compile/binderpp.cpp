// The smallest client, to time the compiler on.

#include <bench/IEcho.h>
#include <binderpp/binderpp.h>

int main() {
    const auto service = binderpp::interface_cast<bench::IEcho>(binderpp::defaultServiceManager()->getService("echo"));
    return service && service->echo({1, 2, 3}) ? 0 : 1;
}
