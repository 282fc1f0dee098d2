#include <cstring>
#include <list>

#include "kernels/match/model.h"

namespace graticule::match {
namespace {

constexpr size_t kMostModels = 256;
// A model takes about 50 bytes for each pixel of its template.
constexpr size_t kMostPixels = 5'000'000;

struct Entry {
  std::vector<uint8_t> key;
  size_t pixels;
  std::shared_ptr<const Model> model;
};

std::vector<uint8_t> KeyOf(const ImageView& gray, const ImageView* mask) {
  const size_t format[] = {gray.width, gray.height, static_cast<size_t>(gray.depth)};
  std::vector<uint8_t> key(sizeof format);
  std::memcpy(key.data(), format, sizeof format);
  for (const ImageView* image : {&gray, mask}) {
    for (size_t y = 0; image && y < image->height; ++y) {
      key.insert(key.end(), image->Row<uint8_t>(y), image->Row<uint8_t>(y) + image->RowBytes());
    }
  }
  return key;
}

}  // namespace

std::shared_ptr<const Model> ModelOf(const ImageView& gray, const ImageView* mask) {
  thread_local std::list<Entry> recent;
  std::vector<uint8_t> key = KeyOf(gray, mask);
  for (auto entry = recent.begin(); entry != recent.end(); ++entry) {
    if (entry->key != key) continue;
    recent.splice(recent.begin(), recent, entry);
    return entry->model;
  }
  recent.push_front(
      {std::move(key), gray.width * gray.height, std::make_shared<Model>(gray, mask)});
  size_t pixels = 0;
  for (const Entry& entry : recent) pixels += entry.pixels;
  while (recent.size() > kMostModels || (recent.size() > 1 && pixels > kMostPixels)) {
    pixels -= recent.back().pixels;
    recent.pop_back();
  }
  return recent.front().model;
}

}  // namespace graticule::match
