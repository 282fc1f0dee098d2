#include "binding/core/call.h"
#include "kernels/simulate/expose.h"

namespace graticule::binding {

GRATICULE_FUNCTION(exposeArtwork) {
  const ImageView artwork = call[0].Image(), picture = call[2].Image();
  RequireFormat(artwork, 3, Depth::kU8);
  RequireFormat(picture, 3, Depth::kU8);
  Require(std::min(artwork.width, artwork.height) >= 3 &&
              std::max(artwork.width, artwork.height) <= 16384,
          "the artwork is 3 to 16384 pixels on a side");
  const auto number = [](const Argument& argument) {
    return static_cast<float>(argument.Number(-1e9, 1e9));
  };
  const Argument given = call[1];
  Exposure exposure{{},
                    number(given["gain"]),
                    number(given["slope"]),
                    number(given["vignette"]),
                    number(given["noise"]),
                    static_cast<uint32_t>(given["seed"].Integer(0, UINT32_MAX))};
  const std::vector<Argument> view = given["view"].List();
  Require(view.size() == 6, "a view has six numbers");
  for (size_t i = 0; i < 6; ++i) exposure.view[i] = number(view[i]);
  Expose(artwork, exposure, picture);
  return call.Nothing();
}

}  // namespace graticule::binding
