// Entrywise arithmetic and reductions. `out` may be one of the inputs.
#include "kernels/kernel.h"

namespace quasinorm::QUASINORM_VARIANT {
namespace {

double dot(In x, In y) {
  commonLength(x, y);
  return x.dot(y);
}

double norm(In x) { return safeNorm(x); }

double distance(In x, In y) {
  commonLength(x, y);
  return safeNorm(x - y);
}

double maxAbs(In x) { return x.size() == 0 ? 0 : x.cwiseAbs().maxCoeff(); }

Index firstNonFinite(In x) {
  if (std::isfinite(x.squaredNorm())) return -1;
  for (Index i = 0; i < x.size(); ++i) {
    if (!std::isfinite(x[i])) return i;
  }
  return -1;
}

Index countNonZeros(In x) {
  Index count = 0;
  for (Index i = 0; i < x.size(); ++i) count += x[i] != 0 ? 1 : 0;
  return count;
}

void scale(double a, In x, Out out) {
  commonLength(x, out);
  out = a * x;
}

void combine(double a, In x, double b, In y, Out out) {
  commonLength(x, y, out);
  out = a * x + b * y;
}

void multiply(In x, In y, Out out) {
  commonLength(x, y, out);
  out = x.cwiseProduct(y);
}

void divide(In x, In y, Out out) {
  commonLength(x, y, out);
  out = x.cwiseQuotient(y);
}

void gather(In x, IndicesIn indices, Out out) {
  for (Index i = 0, n = commonLength(indices, out); i < n; ++i) out[i] = x[checked(indices[i], x.size())];
}

void scatter(In x, IndicesIn indices, Out out) {
  for (Index i = 0, n = commonLength(x, indices); i < n; ++i) out[checked(indices[i], out.size())] = x[i];
}

}  // namespace

extern constexpr Kernel kVectorKernels[] = {
    kernel<dot>("dot"),
    kernel<norm>("norm"),
    kernel<distance>("distance"),
    kernel<maxAbs>("maxAbs"),
    kernel<firstNonFinite>("firstNonFinite"),
    kernel<countNonZeros>("countNonZeros"),
    kernel<scale>("scale"),
    kernel<combine>("combine"),
    kernel<multiply>("multiply"),
    kernel<divide>("divide"),
    kernel<gather>("gather"),
    kernel<scatter>("scatter"),
    kEndOfTable,
};

}  // namespace quasinorm::QUASINORM_VARIANT
