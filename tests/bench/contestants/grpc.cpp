// gRPC's synchronous API over a Unix socket, with one channel and one stub for all calls.

#include "Harness.h"

#include <echo.grpc.pb.h>
#include <grpcpp/grpcpp.h>

namespace bench {

namespace {

std::string addressOf(const Setup& setup) { return "unix:" + setup.folder + "/socket"; }

struct Service final : wire::Echo::Service {
    grpc::Status Call(grpc::ServerContext* /*context*/, const wire::Payload* request, wire::Payload* reply) override {
        reply->set_data(request->data());
        return grpc::Status::OK;
    }
};

struct EchoClient : Client {
    explicit EchoClient(const Setup& setup)
        : stub(wire::Echo::NewStub(grpc::CreateChannel(addressOf(setup), grpc::InsecureChannelCredentials()))) {}

    void call(const Bytes& request, Bytes& reply) override {
        grpc::ClientContext context;
        out.set_data(request.data(), request.size());
        require(stub->Call(&context, out, &in).ok(), "the call failed");
        reply.assign(in.data().begin(), in.data().end());
    }

    std::unique_ptr<wire::Echo::Stub> stub;
    wire::Payload out;
    wire::Payload in;
};

}  // namespace

void serve(const Setup& setup, const std::function<void()>& ready) {
    Service service;
    grpc::ServerBuilder builder;
    builder.AddListeningPort(addressOf(setup), grpc::InsecureServerCredentials()).RegisterService(&service);
    const std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
    require(server != nullptr, "the server did not start");
    ready();
    server->Wait();
}

std::unique_ptr<Client> connect(const Setup& setup) { return std::make_unique<EchoClient>(setup); }

}  // namespace bench
