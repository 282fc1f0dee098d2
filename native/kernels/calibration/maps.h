// Images that a calibration makes.
#pragma once

#include "kernels/core/image.h"
#include "kernels/pixels/warp.h"

namespace graticule::calibration {

// Target pixels between the nodes of a mesh.
constexpr size_t kMeshStep = 16;

// The nodes along a side: from one step before its first pixel to two past its last cell's start.
constexpr size_t MeshNodes(size_t pixels) { return (pixels + kMeshStep - 1) / kMeshStep + 3; }

// Each target pixel reads the source where cubics through the mesh put it. The mesh holds an x and
// a y for each node, row by row.
void WarpMesh(const WarpSource& source, const ImageView& target, const double* mesh);

struct KnownError {
  float x, y, error;
};

// Sets each pixel of an f32 image to the largest error among the four nearest points.
void MapErrors(Span<const KnownError> points, const ImageView& target);

}  // namespace graticule::calibration
