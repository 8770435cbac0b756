// Optional. Compile this file once, and the others with -DBINDERPP_PRECOMPILED: see detail/Precompiled.h.

#undef BINDERPP_PRECOMPILED
#define BINDERPP_DETAIL_INLINE

#include <binderpp/binderpp.h>
