// Searches one image for any number of gray or colour patterns.
#pragma once

#include <map>

#include "kernels/match/colors.h"
#include "kernels/match/search.h"

namespace graticule::match {

using ChannelMix = std::array<float, 4>;

struct Pattern {
  // Null for colour location.
  std::shared_ptr<const Model> model;
  // What the shape stage sees of a colour image, if not its luminance.
  std::optional<ChannelMix> mix;
  // The rest is for colour searches only.
  Shares shares;
  ColorBinning binning;
  size_t window_width, window_height;
};

enum class Features { kBoth, kColor, kShape };

struct ColorQuery {
  Features features;
  Strategy strategy;
  double weight;
};

// An image's search area, with the planes made from it so far. Patterns share them.
class Scene {
 public:
  // One channel, or three of RGB; u8 if colour or a mix is asked for.
  // `contrast` is the greatest of the templates that will be sought.
  Scene(const ImageView& image, Span<const Run> runs, double contrast)
      : area_(image, runs), crop_(area_.Crop(image)), contrast_(contrast) {}

  // In the image's pixels. Each place goes to the pattern that scores best there.
  SearchResult Find(const std::vector<Pattern>& patterns, Query query,
                    const std::optional<ColorQuery>& color);

  const SearchArea& area() const { return area_; }
  Pyramid& PyramidOf(const std::optional<ChannelMix>& mix);

 private:
  SearchResult FindOne(const Pattern& pattern, const Query& query,
                       const std::optional<ColorQuery>& color);
  ColorImage& ColorsOf(const ColorBinning& binning);
  ImageView NewPlane(Depth depth);

  const SearchArea area_;
  const ImageView crop_;
  const double contrast_;
  std::deque<Scratch<uint8_t>> storage_;
  std::map<std::optional<ChannelMix>, Pyramid> pyramids_;
  std::map<std::pair<size_t, uint8_t>, ColorImage> colors_;
};

}  // namespace graticule::match
