// sd-bus on a direct connection. The usual way, through a broker, would double its hops.

#include "UnixSocket.h"

#include <systemd/sd-bus.h>

namespace bench {

namespace {

sd_bus* openBus(int fd, bool server) {
    sd_bus* bus = nullptr;
    sd_id128_t id{};
    require(sd_bus_new(&bus) >= 0 && sd_bus_set_fd(bus, fd, fd) >= 0 && sd_id128_randomize(&id) >= 0 &&
                (!server || sd_bus_set_server(bus, 1, id) >= 0) && sd_bus_start(bus) >= 0,
            "cannot open the bus");
    return bus;
}

int echo(sd_bus_message* request, void* /*context*/, sd_bus_error* /*error*/) {
    const void* data = nullptr;
    size_t size = 0;
    sd_bus_message* reply = nullptr;
    require(sd_bus_message_read_array(request, 'y', &data, &size) >= 0 &&
                sd_bus_message_new_method_return(request, &reply) >= 0 &&
                sd_bus_message_append_array(reply, 'y', data, size) >= 0 && sd_bus_send(nullptr, reply, nullptr) >= 0,
            "cannot reply");
    sd_bus_message_unref(reply);
    return 1;
}

struct EchoClient : Client {
    explicit EchoClient(const Setup& setup) : bus(openBus(socketAt(setup, ::connect), false)) {}

    void call(const Bytes& request, Bytes& reply) override {
        sd_bus_message* out = nullptr;
        sd_bus_message* in = nullptr;
        const void* data = nullptr;
        size_t size = 0;
        require(sd_bus_message_new_method_call(bus, &out, nullptr, "/echo", "bench.Echo", "Echo") >= 0 &&
                    sd_bus_message_append_array(out, 'y', request.data(), request.size()) >= 0 &&
                    sd_bus_call(bus, out, 0, nullptr, &in) >= 0 &&
                    sd_bus_message_read_array(in, 'y', &data, &size) >= 0,
                "the call failed");
        reply.assign(static_cast<const uint8_t*>(data), static_cast<const uint8_t*>(data) + size);
        sd_bus_message_unref(in);
        sd_bus_message_unref(out);
    }

    sd_bus* bus;
};

}  // namespace

void serve(const Setup& setup, const std::function<void()>& ready) {
    const int listener = listenAt(setup);
    ready();
    sd_bus* bus = openBus(accept(listener, nullptr, nullptr), true);
    require(sd_bus_add_object(bus, nullptr, "/echo", echo, nullptr) >= 0, "cannot add the object");
    for (int handled = 0; (handled = sd_bus_process(bus, nullptr)) >= 0;) {
        if (handled == 0) sd_bus_wait(bus, UINT64_MAX);
    }
}

std::unique_ptr<Client> connect(const Setup& setup) { return std::make_unique<EchoClient>(setup); }

}  // namespace bench
