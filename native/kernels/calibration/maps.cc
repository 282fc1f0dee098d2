#include "kernels/calibration/maps.h"

#include <vector>

#include "kernels/calibration/sample-bytes.h"
#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/calibration/maps.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using calibration::kMeshStep;
using calibration::KnownError;
using DF = hn::CappedTag<float, kMeshStep>;
using VF = hn::Vec<DF>;

// One coordinate of one row of pixels. `nodes` has four rows, `stride` apart, padded to whole
// vectors; weights[kMeshStep * k + i] is the share of node k at pixel i of a cell.
void InterpolateRow(const float* nodes, size_t stride, size_t cells, const float* weights,
                    size_t row, float* columns, float* out) {
  const DF df;
  for (size_t i = 0; i < cells + 3; i += hn::Lanes(df)) {
    VF sum = hn::Zero(df);
    for (size_t k = 0; k < 4; ++k) {
      sum = hn::MulAdd(hn::LoadU(df, nodes + k * stride + i),
                       hn::Set(df, weights[kMeshStep * k + row]), sum);
    }
    hn::StoreU(sum, df, columns + i);
  }
  for (size_t i = 0; i < kMeshStep; i += hn::Lanes(df)) {
    const auto weight = [&](size_t k)
                            HWY_ATTR { return hn::LoadU(df, weights + kMeshStep * k + i); };
    const VF a = weight(0), b = weight(1), c = weight(2), d = weight(3);
    for (size_t cell = 0; cell < cells; ++cell) {
      const float* at = columns + cell;
      const VF first = hn::MulAdd(a, hn::Set(df, at[0]), hn::Mul(b, hn::Set(df, at[1])));
      const VF sum = hn::MulAdd(c, hn::Set(df, at[2]), hn::MulAdd(d, hn::Set(df, at[3]), first));
      hn::StoreU(sum, df, out + cell * kMeshStep + i);
    }
  }
}

void MapErrorsOfRow(const std::vector<KnownError>& points, size_t left, size_t y, size_t count,
                    float* out) {
  const DF df;
  for (size_t i = 0; i < count; i += hn::Lanes(df)) {
    const VF x = hn::Iota(df, left + i);
    VF nearest[4], errors[4];
    for (size_t k = 0; k < 4; ++k) nearest[k] = hn::Inf(df), errors[k] = hn::Zero(df);
    for (const KnownError& point : points) {
      const VF dx = hn::Sub(x, hn::Set(df, point.x));
      VF distance = hn::MulAdd(dx, dx, hn::Set(df, (y - point.y) * (y - point.y)));
      VF error = hn::Set(df, point.error);
      for (size_t k = 0; k < 4; ++k) {
        const auto closer = hn::Lt(distance, nearest[k]);
        const VF ousted = hn::IfThenElse(closer, errors[k], error);
        const VF further = hn::Max(distance, nearest[k]);
        errors[k] = hn::IfThenElse(closer, error, errors[k]);
        nearest[k] = hn::Min(distance, nearest[k]);
        distance = further, error = ousted;
      }
    }
    const VF worst = hn::Max(hn::Max(errors[0], errors[1]), hn::Max(errors[2], errors[3]));
    hn::StoreN(worst, df, out + i, count - i);
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(InterpolateRow);
HWY_EXPORT(MapErrorsOfRow);

namespace calibration {
namespace {

// Cells in one piece of a row. Its positions count from a pixel near them, which keeps them exact.
constexpr size_t kPieceCells = 60, kPieceNodes = 64;

void WarpPiece(const WarpSource& source, const ImageView& piece, const double* mesh,
               size_t mesh_stride, const float* weights) {
  const size_t cells = MeshNodes(piece.width) - 3;
  float nodes[2][4 * kPieceNodes] = {}, columns[kPieceNodes], positions[2][kPieceCells * kMeshStep];
  int32_t origin[2];
  for (size_t axis = 0; axis < 2; ++axis) {
    origin[axis] = std::clamp(mesh[mesh_stride + 2 * (cells / 2 + 1) + axis], -0x1p24, 0x1p24);
    for (size_t k = 0; k < 4; ++k) {
      for (size_t i = 0; i < cells + 3; ++i) {
        nodes[axis][k * kPieceNodes + i] = mesh[k * mesh_stride + 2 * i + axis] - origin[axis];
      }
    }
  }
  for (size_t y = 0; y < piece.height; ++y) {
    for (size_t axis = 0; axis < 2; ++axis) {
      HWY_DYNAMIC_DISPATCH(InterpolateRow)
      (nodes[axis], kPieceNodes, cells, weights, y, columns, positions[axis]);
    }
    SampleBytes(source, origin[0], origin[1], positions[0], positions[1], piece.width,
                piece.Row<uint8_t>(y));
  }
}

// The points that can be among the four nearest to some position within `radius` of x, y.
std::vector<KnownError> Contenders(Span<const KnownError> points, double x, double y,
                                   double radius) {
  const auto squared = [&](const KnownError& p) {
    return (p.x - x) * (p.x - x) + (p.y - y) * (p.y - y);
  };
  double nearest[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
  for (const KnownError& point : points) {
    nearest[3] = std::min(nearest[3], squared(point));
    for (size_t k = 3; k > 0 && nearest[k] < nearest[k - 1]; --k)
      std::swap(nearest[k], nearest[k - 1]);
  }
  const double reach = std::sqrt(nearest[3]) + 2 * radius;
  std::vector<KnownError> near;
  for (const KnownError& point : points) {
    if (squared(point) <= reach * reach) near.push_back(point);
  }
  return near;
}

}  // namespace

void WarpMesh(const WarpSource& source, const ImageView& target, const double* mesh) {
  float weights[4 * kMeshStep];
  for (size_t i = 0; i < kMeshStep; ++i) {
    const double t = static_cast<double>(i) / kMeshStep;
    weights[i] = -t * (t - 1) * (t - 2) / 6;
    weights[kMeshStep + i] = (t + 1) * (t - 1) * (t - 2) / 2;
    weights[2 * kMeshStep + i] = -(t + 1) * t * (t - 2) / 2;
    weights[3 * kMeshStep + i] = (t + 1) * t * (t - 1) / 6;
  }
  const size_t stride = 2 * MeshNodes(target.width), width = kPieceCells * kMeshStep;
  ParallelFor(MeshNodes(target.height) - 3, 1, [&](size_t band, size_t) {
    const size_t top = band * kMeshStep, height = std::min(kMeshStep, target.height - top);
    for (size_t left = 0; left < target.width; left += width) {
      WarpPiece(source, target.Crop(left, top, std::min(width, target.width - left), height),
                mesh + band * stride + 2 * (left / kMeshStep), stride, weights);
    }
  });
}

void MapErrors(Span<const KnownError> points, const ImageView& target) {
  constexpr size_t kTile = 32;
  ParallelFor((target.height + kTile - 1) / kTile, 1, [&](size_t band, size_t) {
    const size_t top = band * kTile;
    for (size_t left = 0; left < target.width; left += kTile) {
      const auto near = Contenders(points, left + kTile / 2, top + kTile / 2, 0.71 * kTile);
      for (size_t y = top; y < std::min(top + kTile, target.height); ++y) {
        HWY_DYNAMIC_DISPATCH(MapErrorsOfRow)
        (near, left, y, std::min(kTile, target.width - left), target.Row<float>(y) + left);
      }
    }
  });
}

}  // namespace calibration
}  // namespace graticule
#endif
