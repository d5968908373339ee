#include "kernels/kernel.h"

namespace quasinorm::QUASINORM_VARIANT {

extern constexpr Kernel kDctKernels[] = {kEndOfTable};

}  // namespace quasinorm::QUASINORM_VARIANT
