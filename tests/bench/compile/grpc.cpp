// The smallest client, to time the compiler on.

#include <echo.grpc.pb.h>
#include <grpcpp/grpcpp.h>

int main() {
    const auto service = wire::Echo::NewStub(grpc::CreateChannel("unix:echo", grpc::InsecureChannelCredentials()));
    grpc::ClientContext context;
    wire::Payload request;
    wire::Payload reply;
    request.set_data("\1\2\3");
    return service->Call(&context, request, &reply).ok() ? 0 : 1;
}
