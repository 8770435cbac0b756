// Two floors, in which both sides spin without end. "echo": a ping-pong in shared memory with the five copies that a
// generated stub makes. "line": one cache line passed back and forth.

#include "Harness.h"

#include <binderpp/transport/direct/Cpu.h>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#include <algorithm>
#include <atomic>

namespace bench {

namespace {

struct alignas(128) Box {
    std::atomic<uint32_t> number;
    uint8_t bytes[1'000'000];

    void await(uint32_t wanted) const {
        while (number.load(std::memory_order_acquire) != wanted) binderpp::detail::direct::relaxCpu();
    }
    void put(const Bytes& from, uint32_t next) {
        std::copy(from.begin(), from.end(), bytes);
        number.store(next, std::memory_order_release);
    }
    Bytes get(size_t size) const { return {bytes, bytes + size}; }
};

Box* mapBoxes(const Setup& setup) {
    const int fd = open((setup.folder + "/memory").c_str(), O_RDWR | O_CREAT, 0600);
    require(ftruncate(fd, 2 * sizeof(Box)) == 0, "ftruncate");
    void* memory = mmap(nullptr, 2 * sizeof(Box), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    require(memory != MAP_FAILED, "mmap");
    return static_cast<Box*>(memory);
}

struct EchoClient : Client {
    explicit EchoClient(const Setup& setup) : boxes(mapBoxes(setup)) {}

    void call(const Bytes& request, Bytes& reply) override {
        boxes[0].put(request, ++number);
        boxes[1].await(number);
        reply = boxes[1].get(request.size());
    }

    Box* boxes;
    uint32_t number = 0;
};

struct LineClient : EchoClient {
    using EchoClient::EchoClient;

    void call(const Bytes& /*request*/, Bytes& /*reply*/) override {
        boxes->number.store(++number, std::memory_order_release);
        boxes->await(++number);
    }
};

}  // namespace

void serve(const Setup& setup, const std::function<void()>& ready) {
    Box* boxes = mapBoxes(setup);
    const bool line = setup.operation == "line";
    ready();
    for (uint32_t number = 1;; ++number) {
        boxes[0].await(number);
        if (line) {
            boxes[0].number.store(++number, std::memory_order_release);
        } else {
            const Bytes argument = boxes[0].get(setup.size);
            asm volatile("" : : "r"(argument.data()) : "memory");  // Keeps the copies apart, as a virtual call would.
            boxes[1].put(Bytes(argument), number);
        }
    }
}

std::unique_ptr<Client> connect(const Setup& setup) {
    if (setup.operation == "line") return std::make_unique<LineClient>(setup);
    return std::make_unique<EchoClient>(setup);
}

}  // namespace bench
