#include <conformance/harness/IPeer.h>

#include <binderpp/Method.h>
#include <conformance/harness/Errand.h>
#include <conformance/harness/Gate.h>

#include <mutex>

namespace harness {

namespace method {
using Echo = RemoteMethod<&IPeer::echo, 1>;
using Quote = RemoteMethod<&IPeer::quote, 2>;
using Scale = RemoteMethod<&IPeer::scale, 3, trait::Out<2>>;
using Raise = RemoteMethod<&IPeer::raise, 4>;
using Relay = RemoteMethod<&IPeer::relay, 5>;
using WaitAt = RemoteMethod<&IPeer::waitAt, 6>;
using Keep = RemoteMethod<&IPeer::keep, 7>;
using Kept = RemoteMethod<&IPeer::kept, 8>;
using DropAll = RemoteMethod<&IPeer::dropAll, 9>;
using MakeToken = RemoteMethod<&IPeer::makeToken, 10>;
using LiveTokens = RemoteMethod<&IPeer::liveTokens, 11>;
using Note = RemoteMethod<&IPeer::note, 12, trait::Oneway>;
using PauseAt = RemoteMethod<&IPeer::pauseAt, 13, trait::Oneway>;
using Notes = RemoteMethod<&IPeer::notes, 14>;
}  // namespace method

class BpPeer final : public BpInterface<IPeer> {
public:
    using BpInterface::BpInterface;

    Result<Bytes> echo(const Bytes& bytes) override { return method::Echo::call(*this, bytes); }
    Result<std::string> quote(const std::string& text) override { return method::Quote::call(*this, text); }
    Result<int64_t> scale(int32_t factor, std::vector<int32_t>& values, std::vector<int32_t>& filled) override {
        return method::Scale::call(*this, factor, values, filled);
    }
    Result<int32_t> raise(int32_t exception, int32_t code, const std::string& message) override {
        return method::Raise::call(*this, exception, code, message);
    }
    Result<std::vector<Visit>> relay(const std::vector<sp<IPeer>>& route) override {
        return method::Relay::call(*this, route);
    }
    Result<void> waitAt(const ParcelFileDescriptor& gate) override { return method::WaitAt::call(*this, gate); }
    Result<void> keep(const sp<IBinder>& binder) override { return method::Keep::call(*this, binder); }
    Result<Binders> kept() override { return method::Kept::call(*this); }
    Result<void> dropAll() override { return method::DropAll::call(*this); }
    Result<sp<IBinder>> makeToken() override { return method::MakeToken::call(*this); }
    Result<int32_t> liveTokens() override { return method::LiveTokens::call(*this); }
    Result<void> note(int32_t number, const Bytes& padding) override {
        return method::Note::call(*this, number, padding);
    }
    Result<void> pauseAt(const ParcelFileDescriptor& gate) override { return method::PauseAt::call(*this, gate); }
    Result<std::vector<int32_t>> notes() override { return method::Notes::call(*this); }
};

namespace {

class BnPeer : public BnInterface<IPeer> {
protected:
    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
        using namespace method;
        switch (code) {
        case Echo::code: return Echo::serve(*this, data, reply);
        case Quote::code: return Quote::serve(*this, data, reply);
        case Scale::code: return Scale::serve(*this, data, reply);
        case Raise::code: return Raise::serve(*this, data, reply);
        case Relay::code: return Relay::serve(*this, data, reply);
        case WaitAt::code: return WaitAt::serve(*this, data, reply);
        case Keep::code: return Keep::serve(*this, data, reply);
        case Kept::code: return Kept::serve(*this, data, reply);
        case DropAll::code: return DropAll::serve(*this, data, reply);
        case MakeToken::code: return MakeToken::serve(*this, data, reply);
        case LiveTokens::code: return LiveTokens::serve(*this, data, reply);
        case Note::code: return Note::serve(*this, data, reply);
        case PauseAt::code: return PauseAt::serve(*this, data, reply);
        case Notes::code: return Notes::serve(*this, data, reply);
        case kMeasure: return reply->writeInt32(static_cast<int32_t>(data.dataSize()));
        case kProduce: return reply->setDataSize(data.readUint32().value_or(0));
        default: break;
        }
        if (code >= kFirstErrand && code - kFirstErrand < errands().size()) {
            return errands()[code - kFirstErrand](data, *reply);
        }
        return BBinder::onTransact(code, data, reply, flags);
    }
};

class PeerService final : public BnPeer {
public:
    PeerService() { setExtension(sp<BBinder>::make()); }

    status_t dump(int fd, const std::vector<std::string>& args) override {
        for (const std::string& word : args) ::dprintf(fd, "%s;", word.c_str());
        return OK;
    }

    Result<Bytes> echo(const Bytes& bytes) override { return bytes; }
    Result<std::string> quote(const std::string& text) override { return "«" + text + "»"; }

    Result<int64_t> scale(int32_t factor, std::vector<int32_t>& values, std::vector<int32_t>& filled) override {
        int64_t sum = 0;
        for (int32_t& value : values) sum += std::exchange(value, value * factor);
        for (int32_t& value : filled) sum += std::exchange(value, factor);
        return sum;
    }

    Result<int32_t> raise(int32_t exception, int32_t code, const std::string& message) override {
        if (exception == Status::EX_SERVICE_SPECIFIC) return Status::fromServiceSpecificError(code, message);
        if (exception == Status::EX_TRANSACTION_FAILED) return status_t{code};
        return Status::fromExceptionCode(exception, message);
    }

    Result<std::vector<Visit>> relay(const std::vector<sp<IPeer>>& route) override {
        Result<std::vector<Visit>> visits = std::vector<Visit>();
        if (!route.empty()) visits = route.front()->relay({route.begin() + 1, route.end()});
        if (visits) visits->insert(visits->begin(), here());
        return visits;
    }

    Result<void> waitAt(const ParcelFileDescriptor& gate) override {
        Gate::pass(gate.get());
        return {};
    }

    Result<void> keep(const sp<IBinder>& binder) override {
        const std::lock_guard lock(mutex_);
        shelf_.push_back(binder);
        return {};
    }

    Result<Binders> kept() override {
        const std::lock_guard lock(mutex_);
        return shelf_;
    }

    Result<void> dropAll() override {
        Binders dropped;
        const std::lock_guard lock(mutex_);
        dropped.swap(shelf_);
        return {};
    }

    Result<sp<IBinder>> makeToken() override { return Token::make(); }
    Result<int32_t> liveTokens() override { return Token::live(); }

    Result<void> note(int32_t number, const Bytes& /*padding*/) override {
        const bool alone = ++inOneway_ == 1;
        const std::lock_guard lock(mutex_);
        notes_.push_back(alone ? number : -1);
        --inOneway_;
        return {};
    }

    Result<void> pauseAt(const ParcelFileDescriptor& gate) override {
        ++inOneway_;
        Gate::pass(gate.get());
        --inOneway_;
        return {};
    }

    Result<std::vector<int32_t>> notes() override {
        const std::lock_guard lock(mutex_);
        return notes_;
    }

private:
    std::atomic<int> inOneway_ = 0;
    std::mutex mutex_;  // Guards the rest.
    Binders shelf_;
    std::vector<int32_t> notes_;
};

}  // namespace

Bytes pattern(size_t size, uint32_t seed) {
    Bytes bytes(size);
    uint8_t* next = bytes.data();
    for (uint32_t state = seed; size > 0; --size) {
        state = state * 1664525 + 1013904223;
        *next++ = static_cast<uint8_t>(state >> 24);
    }
    return bytes;
}

sp<IPeer> makePeer() { return sp<PeerService>::make(); }
sp<IPeer> IPeer::asInterface(const sp<IBinder>& binder) { return interface_cast<IPeer>(binder); }

}  // namespace harness
