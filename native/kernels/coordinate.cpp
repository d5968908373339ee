#include "kernels/kernel.h"

namespace quasinorm::QUASINORM_VARIANT {

extern constexpr Kernel kCoordinateKernels[] = {kEndOfTable};

}  // namespace quasinorm::QUASINORM_VARIANT
