#include "kernels/kernel.h"

namespace quasinorm::QUASINORM_VARIANT {

extern constexpr Kernel kTextKernels[] = {kEndOfTable};

}  // namespace quasinorm::QUASINORM_VARIANT
