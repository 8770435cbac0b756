#include "RawPeer.h"

#include <binderpp/transport/direct/Random.h>
#include <support/TempContext.h>
#include <support/Usage.h>

#include <doctest/doctest.h>

using namespace direct_test;

namespace {

struct Folder {
    static bool says(const Status& status, std::string_view words) {
        return toString(status).find(words) != std::string::npos;
    }

    support::TempFolder parent;
    std::string path = parent.path() + "/context";
    Directory directory{path, false};
    PeerId self{0xabc, ::geteuid(), 1 << 20};
};

}  // namespace

TEST_CASE_FIXTURE(Folder, "an absent context has no manager, and the error gives the remedy") {
    CHECK(directory.manager().error() == NAME_NOT_FOUND);
    CHECK(says(directory.manager().error(), "start binderpp-servicemanager"));
}

TEST_CASE_FIXTURE(Folder, "a context that others can write is refused") {
    REQUIRE(directory.lockAsManager());
    for (const mode_t mode : {0775U, 0757U, 01777U}) {
        REQUIRE(::chmod(path.c_str(), mode) == 0);
        CHECK(says(directory.manager().error(), "chmod go-w"));
        CHECK(directory.lockAsManager().error() == PERMISSION_DENIED);
    }
}

TEST_CASE_FIXTURE(Folder, "a private context must be this user's own directory, closed to others") {
    REQUIRE(Directory(path, true).lockAsManager());
    CHECK(Directory(path, true).checkedOwner() == ::geteuid());
    REQUIRE(::symlink(path.c_str(), (path + "-link").c_str()) == 0);
    CHECK(!Directory(path + "-link", true).checkedOwner());
    CHECK(Directory("/", true).checkedOwner().error() == PERMISSION_DENIED);
    REQUIRE(::chmod(path.c_str(), 0755) == 0);
    CHECK(Directory(path, true).checkedOwner().error() == PERMISSION_DENIED);
}

TEST_CASE_FIXTURE(Folder, "only the directory's owner or root is accepted as the manager") {
    REQUIRE(directory.lockAsManager());
    for (const uint32_t uid : {self.uid, 0U, self.uid - 1}) {
        REQUIRE(directory.announceManager({1, uid, self.limit}).isOk());
        CHECK(directory.manager().has_value() == (uid != self.uid - 1));
    }
}

TEST_CASE_FIXTURE(Folder, "a socket that claims another user's name is not taken for that user's") {
    REQUIRE(directory.lockAsManager());
    const PeerId claimed{1, 0, self.limit};
    const Result<UniqueFd> listener = directory.listen(claimed);
    REQUIRE(listener);
    CHECK(directory.connect(claimed).error() == DEAD_OBJECT);
}

TEST_CASE_FIXTURE(Folder, "a path too long for a socket address works") {
    const Directory deep(parent.path() + "/" + std::string(200, 'x'), false);
    REQUIRE(deep.lockAsManager());
    const Result<UniqueFd> listener = deep.listen(self);
    REQUIRE(listener);
    CHECK(deep.connect(self));
}

TEST_CASE_FIXTURE(Folder, "a sweep removes dead sockets and leaves living ones") {
    REQUIRE(directory.lockAsManager());
    const Result<UniqueFd> living = directory.listen(self);
    REQUIRE(directory.listen({0xdead, self.uid, self.limit}));
    CHECK(directory.staleSockets().size() == 1);
    directory.sweep();
    CHECK(support::listFolder(path + "/peers").size() == 1);
    CHECK(directory.connect(self));
}

TEST_CASE("secrets and tokens are ChaCha8's key stream") {
    Random random({});
    CHECK(random.next() == 0xd640'5f89'2fef'003e);  // The published vector for a key and a nonce of zeros.
    CHECK(random.next() == 0xa1a5'091f'e8b8'5b7f);
}
