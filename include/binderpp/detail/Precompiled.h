#pragma once

// Whatever is no template and gains nothing from inlining is defined in detail/impl, and marked with this. Each header
// includes its own part of that folder last, unless BINDERPP_PRECOMPILED says that <binderpp/precompiled.cpp> has
// compiled it all once.
#ifndef BINDERPP_DETAIL_INLINE
#define BINDERPP_DETAIL_INLINE inline
#endif
