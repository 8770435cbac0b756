// The other side of the test "a 32-bit program calls and is called".

#include <unistd.h>

#include "Stage.h"

int main() {
    using namespace raw;
    const uint32_t pointerSize = sizeof(void*);
    const Endpoint self;
    self.call(lookUp(self),
              Payload().local(kService).descriptor(STDIN_FILENO).buffer(&pointerSize, sizeof pointerSize));
    const Message callback = self.awaitMessage().message;
    require(callback.cookie == kService + 1, "the call back names the object");
    self.write(Commands().reply({std::string(callback.bytes())}));
    return self.awaitMessage().message.bytes() == "done" ? 0 : 1;
}
