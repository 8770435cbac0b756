#pragma once

#include <binderpp/Result.h>
#include <binderpp/UniqueFd.h>
#include <binderpp/transport/direct/Protocol.h>

#include <dirent.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <cinttypes>
#include <cstdio>
#include <string>
#include <vector>

namespace binderpp::detail::direct {

/// The directory of a context, which only its owner can write:
///
///     peers/         sticky: a socket for each process that has sent out an object, named after its PeerId
///     manager        a symbolic link to the manager's socket
///     manager.lock   locked for as long as the manager lives
class Directory {
public:
    /// `isPrivate`: nobody named it, and another user may have put something at its predictable path.
    Directory(std::string path, bool isPrivate) : path_(std::move(path)), isPrivate_(isPrivate) {}

    const std::string& path() const { return path_; }

    Status noManager() const {
        return failure(
            NAME_NOT_FOUND,
            "no service manager is running in {}: start binderpp-servicemanager, or use `binderctl run -- PROGRAM`",
            path_);
    }

    /// The directory's owner, if it is fit to be a context. NAME_NOT_FOUND if it does not exist.
    Result<uid_t> checkedOwner() const {
        struct stat file{};
        if ((isPrivate_ ? ::lstat(path_.c_str(), &file) : ::stat(path_.c_str(), &file)) != 0) return cannotReach(errno);
        if (!S_ISDIR(file.st_mode)) {
            return failure(BAD_TYPE,
                           "the context {} is neither a directory nor a device: name another in BINDERPP_CONTEXT",
                           path_);
        }
        if (isPrivate_ && (file.st_uid != ::geteuid() || (file.st_mode & 077))) {
            return failure(PERMISSION_DENIED,
                           "the context {} should be private to uid {}, but has owner {} and mode {:o}: remove it, or "
                           "name another in BINDERPP_CONTEXT",
                           path_, ::geteuid(), file.st_uid, file.st_mode & 0777);
        }
        if (file.st_mode & 022) {
            return failure(PERMISSION_DENIED,
                           "others can write to the context {0} and pose as its manager: chmod go-w {0}", path_);
        }
        return file.st_uid;
    }

    /// The process that last became the manager. It may have died since.
    Result<PeerId> manager() const {
        const Result<uid_t> owner = checkedOwner();
        if (!owner) return owner.error();
        char target[128] = {};
        if (::readlink((path_ + "/manager").c_str(), target, sizeof target - 1) < 0) return cannotReach(errno);
        PeerId id{};
        std::sscanf(target, "peers/%" SCNx64 "-%" SCNu32 "-%" SCNu32, &id.random, &id.uid, &id.limit);
        if ("peers/" + nameOf(id) != target || !id.hasValidLimit()) {
            return failure(BAD_VALUE, "{}/manager is damaged or of another protocol version: restart the manager",
                           path_);
        }
        if (id.uid != *owner && id.uid != 0) return notEntitled(id.uid, *owner);
        return id;
    }

    /// A new connection to `peer`, whose uid the kernel has confirmed. DEAD_OBJECT if it is gone.
    Result<UniqueFd> connect(const PeerId& peer) const {
        // Anyone can create a name in peers/, so follow no symbolic link to some other program's socket.
        struct stat file{};
        if (::lstat(pathOf(nameOf(peer)).c_str(), &file) == 0 && !S_ISSOCK(file.st_mode)) return DEAD_OBJECT;
        Result<UniqueFd> socket = connectTo(nameOf(peer));
        if (!socket) return socket;
        ucred listener{};
        socklen_t size = sizeof listener;
        if (::getsockopt(socket->get(), SOL_SOCKET, SO_PEERCRED, &listener, &size) != 0) return DEAD_OBJECT;
        if (listener.uid == peer.uid) return socket;
        return failure(DEAD_OBJECT, "the object's process ran as uid {}, but uid {} answers at its socket", peer.uid,
                       listener.uid);
    }

    /// The socket gets its name only once it listens, so a sweep never takes a newborn one for dead.
    Result<UniqueFd> listen(const PeerId& self) const {
        const std::string name = nameOf(self);
        const std::string draft = name + ".new";
        for (int attempt = 1;; ++attempt) {
            UniqueFd socket = newSocket();
            if (socket && atAddress(draft, socket.get(), ::bind) == 0 && ::listen(socket.get(), SOMAXCONN) == 0 &&
                ::rename(pathOf(draft).c_str(), pathOf(name).c_str()) == 0 &&
                ::chmod(pathOf(name).c_str(), 0666) == 0) {
                return socket;
            }
            const int error = errno;
            ::unlink(pathOf(draft).c_str());
            if (error != ENOENT || attempt == 3)
                return systemFailure(error, fmt::format("cannot listen in {}/peers", path_));
        }
    }

    void unlisten(const PeerId& self) const { ::unlink(pathOf(nameOf(self)).c_str()); }

    /// Creates what is missing of the directory, and takes the manager's lock, which a forked child does not inherit.
    Result<UniqueFd> lockAsManager() const {
        const mode_t mode = isPrivate_ ? 0700 : 0755;
        if (::mkdir(path_.c_str(), mode) == 0 ? ::chmod(path_.c_str(), mode) != 0 : errno != EEXIST) {
            return cannot("create", path_);
        }
        const Result<uid_t> owner = checkedOwner();
        if (!owner) return owner.error();
        if (::geteuid() != *owner && ::geteuid() != 0) return notEntitled(::geteuid(), *owner);

        const std::string lockPath = path_ + "/manager.lock";
        UniqueFd lock(::open(lockPath.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600));
        if (!lock) return cannot("open", lockPath);
        struct flock whole{};
        whole.l_type = F_WRLCK;
        if (::fcntl(lock.get(), F_SETLK, &whole) != 0) {
            if (errno != EAGAIN && errno != EACCES) return cannot("lock", lockPath);
            ::fcntl(lock.get(), F_GETLK, &whole);
            return failure(ALREADY_EXISTS,
                           "a service manager is running in {} already, as pid {}: use it, or stop it first", path_,
                           whole.l_pid);
        }

        // Through a descriptor, so that the directory's owner cannot point a manager that runs as root elsewhere.
        const std::string peers = path_ + "/peers";
        ::mkdir(peers.c_str(), 0700);
        const UniqueFd folder(::open(peers.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
        struct stat file{};
        if (!folder || ::fstat(folder.get(), &file) != 0) return cannot("create", peers);
        if ((file.st_mode & 07777) != 01777 && ::fchmod(folder.get(), 01777) != 0) return cannot("open up", peers);
        return lock;
    }

    /// Both need the manager's lock.
    Status announceManager(const PeerId& self) const {
        const std::string link = path_ + "/manager";
        retractManager();
        return ::symlink(("peers/" + nameOf(self)).c_str(), link.c_str()) == 0 ? OK : cannot("create", link);
    }
    void retractManager() const { ::unlink((path_ + "/manager").c_str()); }

    /// The paths of the sockets that killed processes have left.
    std::vector<std::string> staleSockets() const {
        std::vector<std::string> stale;
        DIR* folder = ::opendir((path_ + "/peers").c_str());
        if (!folder) return stale;
        while (const dirent* entry = ::readdir(folder)) {
            if (isStale(entry->d_name)) stale.push_back(pathOf(entry->d_name));
        }
        ::closedir(folder);
        return stale;
    }

    void sweep() const {
        for (const std::string& socket : staleSockets()) ::unlink(socket.c_str());
    }

    /// Removes the socket of `peer` if it is dead. False if the socket is still there.
    bool sweep(const PeerId& peer) const {
        const std::string socket = pathOf(nameOf(peer));
        if (isStale(nameOf(peer))) ::unlink(socket.c_str());
        return ::access(socket.c_str(), F_OK) != 0;
    }

private:
    static std::string nameOf(const PeerId& id) { return fmt::format("{:016x}-{}-{}", id.random, id.uid, id.limit); }
    std::string pathOf(const std::string& name) const { return fmt::format("{}/peers/{}", path_, name); }

    static UniqueFd newSocket() {
        return UniqueFd(::socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    }

    /// Binds or connects. An address holds 107 bytes, so a longer path goes by way of a descriptor for the folder.
    int atAddress(const std::string& name, int socket, int (*operation)(int, const sockaddr*, socklen_t)) const {
        sockaddr_un address{AF_UNIX, {}};
        std::string path = pathOf(name);
        UniqueFd folder;
        if (path.size() >= sizeof address.sun_path) {
            folder.reset(::open((path_ + "/peers").c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
            if (!folder) return -1;
            path = fmt::format("/proc/self/fd/{}/{}", folder.get(), name);
        }
        path.copy(address.sun_path, sizeof address.sun_path - 1);
        return operation(socket, reinterpret_cast<const sockaddr*>(&address), sizeof address);
    }

    Result<UniqueFd> connectTo(const std::string& name) const {
        UniqueFd socket = newSocket();
        if (socket && atAddress(name, socket.get(), ::connect) == 0) return socket;
        if (errno == ENOENT || errno == ECONNREFUSED || errno == EPROTOTYPE) return DEAD_OBJECT;
        if (errno == EAGAIN)
            return failure(BUFFER_FULL, "too many processes wait to reach the object's: try again later");
        return cannot("connect to", pathOf(name));
    }

    bool isStale(const std::string& name) const {
        struct stat file{};
        return ::lstat(pathOf(name).c_str(), &file) == 0 && S_ISSOCK(file.st_mode) &&
               connectTo(name).error() == DEAD_OBJECT;
    }

    static Status cannot(std::string_view verb, const std::string& path) {
        const int error = errno;
        return systemFailure(error, fmt::format("cannot {} {}", verb, path));
    }

    Status cannotReach(int error) const {
        if (error == ENOENT) return noManager();
        if (error != EACCES) return systemFailure(error, fmt::format("cannot use the context {}", path_));
        return failure(PERMISSION_DENIED, "uid {} may not enter the context {}: its owner can allow that with chmod",
                       ::geteuid(), path_);
    }

    Status notEntitled(uid_t manager, uid_t owner) const {
        return failure(PERMISSION_DENIED,
                       "uid {} cannot be the manager of {}: run it as the directory's owner, uid {}, or as root",
                       manager, path_, owner);
    }

    std::string path_;
    bool isPrivate_;
};

}  // namespace binderpp::detail::direct
