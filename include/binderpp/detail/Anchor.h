#pragma once

/// Marks state of which a process must have one copy, however many plug-ins include these headers:
///
///     extern "C" {
///     BINDERPP_DETAIL_ANCHOR Foo binderpp_anchor_foo;
///     }
///
/// The CMake target and the pkg-config file make a program export `binderpp_anchor_*`, so the dynamic linker binds a
/// plug-in's copy to the program's, even under -fvisibility=hidden. Anchors are initialised at compile time and have
/// no destructor, because pool threads still run while static destructors do.
#define BINDERPP_DETAIL_ANCHOR [[gnu::visibility("default")]] inline constinit
