#pragma once

#include <vector>

#include "abi.h"

namespace quasinorm {

/** The variants linked into this binary that the CPU can run, widest first. */
std::vector<Variant> runnableVariants();

}  // namespace quasinorm
