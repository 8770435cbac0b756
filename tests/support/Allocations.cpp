#include <support/Allocations.h>

#include <atomic>

namespace {

std::atomic<size_t> totalCount = 0;
std::atomic<size_t> totalBytes = 0;

void record(size_t size) {
    totalCount.fetch_add(1, std::memory_order_relaxed);
    totalBytes.fetch_add(size, std::memory_order_relaxed);
}

}  // namespace

support::Allocations support::allocationsSoFar() { return {totalCount, totalBytes}; }

// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {

#ifdef SANITIZER_OWNS_HEAP

void __sanitizer_malloc_hook(const volatile void* /*memory*/, size_t size) { record(size); }

#else

// glibc lets a program replace these, and `operator new` goes through them.
void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* memory, size_t size);
void* __libc_memalign(size_t alignment, size_t size);

void* malloc(size_t size) noexcept { return record(size), __libc_malloc(size); }
void* calloc(size_t count, size_t size) noexcept { return record(count * size), __libc_calloc(count, size); }
void* realloc(void* memory, size_t size) noexcept { return record(size), __libc_realloc(memory, size); }
void* aligned_alloc(size_t alignment, size_t size) noexcept { return record(size), __libc_memalign(alignment, size); }

#endif
}
// NOLINTEND(bugprone-reserved-identifier)
