#include "binding/core/call.h"

#include <cmath>
#include <stdexcept>

namespace graticule::binding {
namespace {

// Coordinates then fit an int32_t with room for sums and margins.
constexpr int64_t kMaxSide = int64_t{1} << 24;

void RequireType(bool condition, const char* expected) {
  if (!condition) throw std::invalid_argument(std::string("expected ") + expected);
}

Depth DepthOf(napi_typedarray_type type) {
  switch (type) {
    case napi_uint8_array:
      return Depth::kU8;
    case napi_uint16_array:
      return Depth::kU16;
    case napi_int16_array:
      return Depth::kI16;
    case napi_uint32_array:
      return Depth::kU32;
    default:
      RequireType(type == napi_float32_array, "pixels of depth u8, u16, i16, u32 or f32");
      return Depth::kF32;
  }
}

}  // namespace

void Require(bool condition, const char* message) {
  if (!condition) throw std::out_of_range(message);
}

void RequireSameSize(const ImageView& a, const ImageView& b) {
  Require(a.width == b.width && a.height == b.height, "the images differ in size");
}

void RequireFormat(const ImageView& image, size_t channels, Depth depth) {
  Require(image.channels == channels && image.depth == depth, "wrong channels or depth");
}

void RequireSameFormat(const ImageView& a, const ImageView& b) {
  RequireSameSize(a, b);
  RequireFormat(b, a.channels, a.depth);
}

void RequireSeparate(const ImageView& a, const ImageView& b) {
  Require(a.data + a.height * a.stride <= b.data || b.data + b.height * b.stride <= a.data,
          "the images share memory");
}

Argument Argument::operator[](const char* key) const {
  RequireType(value_.IsObject(), "an object");
  return Argument(value_.As<Napi::Object>().Get(key));
}

std::vector<Argument> Argument::List() const {
  RequireType(value_.IsArray(), "an array");
  const auto array = value_.As<Napi::Array>();
  Require(array.Length() <= kMaxSide, "the list is too long");
  std::vector<Argument> items;
  for (uint32_t i = 0; i < array.Length(); ++i) items.emplace_back(array.Get(i));
  return items;
}

bool Argument::Flag() const {
  RequireType(value_.IsBoolean(), "true or false");
  return value_.As<Napi::Boolean>().Value();
}

std::string Argument::Text() const {
  RequireType(value_.IsString(), "a string");
  return value_.As<Napi::String>().Utf8Value();
}

size_t Argument::IndexAmong(std::initializer_list<const char*> names) const {
  const auto found = std::find(names.begin(), names.end(), Text());
  Require(found != names.end(), "unknown mode");
  return found - names.begin();
}

double Argument::AnyNumber() const {
  RequireType(value_.IsNumber(), "a number");
  return value_.As<Napi::Number>().DoubleValue();
}

double Argument::Number(double min, double max) const {
  const double number = AnyNumber();
  Require(number >= min && number <= max, "a number is out of range");
  return number;
}

int64_t Argument::Integer(int64_t min, int64_t max) const {
  const double number = Number(std::max<double>(min, -0x1p53), std::min<double>(max, 0x1p53));
  Require(number == std::floor(number), "expected a whole number");
  return static_cast<int64_t>(number);
}

Span<uint8_t> Argument::Items(napi_typedarray_type wanted) const {
  napi_typedarray_type type;
  size_t length;
  void* data;
  RequireType(value_.IsTypedArray() &&
                  napi_get_typedarray_info(value_.Env(), value_, &type, &length, &data, nullptr,
                                           nullptr) == napi_ok &&
                  type == wanted,
              "a typed array of another type");
  return {static_cast<uint8_t*>(data), length};
}

ImageView Argument::Image() const {
  const size_t width = (*this)["width"].Integer(1, kMaxSide);
  const size_t height = (*this)["height"].Integer(1, kMaxSide);
  const size_t channels = (*this)["channels"].Integer(1, 4);
  const Argument data = (*this)["data"];
  RequireType(data.value_.IsTypedArray(), "pixels in a typed array");
  const napi_typedarray_type type = data.value_.As<Napi::TypedArray>().TypedArrayType();
  const Depth depth = DepthOf(type);
  const Span<uint8_t> samples = data.Items(type);
  Require(samples.size == width * height * channels, "the image does not fit its buffer");
  return {samples.data, width, height, channels, depth, width * channels * SampleBytes(depth)};
}

Span<const Run> Argument::Runs(size_t width, size_t height) const {
  const auto numbers = Array<const int32_t>();
  Require(numbers.size % 3 == 0, "runs come as triples");
  const Span<const Run> runs{reinterpret_cast<const Run*>(numbers.data), numbers.size / 3};
  Run previous{0, 0, 0};
  for (const Run& run : runs) {
    Require(run.y > previous.y || (run.y == previous.y && run.begin >= previous.end),
            "runs are out of order");
    Require(run.begin >= 0 && run.begin < run.end && static_cast<size_t>(run.end) <= width &&
                static_cast<size_t>(run.y) < height,
            "a run leaves the image");
    previous = run;
  }
  return runs;
}

}  // namespace graticule::binding
