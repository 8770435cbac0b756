#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace binderpp::detail::direct {

/// A queue that, unlike std::deque, allocates nothing while it is empty or in steady use.
template <class T>
class Fifo {
public:
    bool empty() const { return head_ == items_.size(); }
    size_t size() const { return items_.size() - head_; }
    std::span<T> items() { return std::span(items_).subspan(head_); }
    T& back() { return items_.back(); }

    void push(T item) { items_.push_back(std::move(item)); }
    void erase(size_t index) { items_.erase(items_.begin() + static_cast<ptrdiff_t>(head_ + index)); }

    T pop() {
        T item = std::move(items_[head_++]);
        if (head_ >= size()) {
            items_.erase(items_.begin(), items_.begin() + static_cast<ptrdiff_t>(std::exchange(head_, 0)));
            if (items_.empty() && items_.capacity() > kKeptCapacity) items_ = std::vector<T>();
        }
        return item;
    }

private:
    static constexpr size_t kKeptCapacity = 64;

    std::vector<T> items_;
    size_t head_ = 0;
};

}  // namespace binderpp::detail::direct
