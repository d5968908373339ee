#include "kernels/kernel.h"

namespace quasinorm::QUASINORM_VARIANT {

extern constexpr Kernel kGradientKernels[] = {kEndOfTable};

}  // namespace quasinorm::QUASINORM_VARIANT
