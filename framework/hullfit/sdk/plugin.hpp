#pragma once

// The one header that a plugin needs. End one source file with HULLFIT_PLUGIN(YourEstimator).

#include <cstdint>
#include <hullfit/sdk/estimator.hpp>

namespace hullfit {

/// The layout of the SDK's types. The host loads only plugins of its own ABI version.
inline constexpr std::uint32_t abi_version = 1;

/// Rises with each release that adds to the SDK. The host loads its own and all earlier revisions.
inline constexpr std::uint32_t sdk_revision = 2;

/// The standard library's layout, which host and plugin must share. The compiler and the processor
/// flags are free.
inline constexpr const char* build_fingerprint =
#if defined(_LIBCPP_VERSION)
    "libc++";
#elif defined(_GLIBCXX_DEBUG)
    "libstdc++ debug mode";
#elif defined(_GLIBCXX_USE_CXX11_ABI) && _GLIBCXX_USE_CXX11_ABI
    "libstdc++ cxx11";
#else
    "libstdc++ pre-cxx11";
#endif

/// What the entry point `hullfit_plugin` returns. The host reads the fields in order and calls
/// nothing until the first three match. Later revisions only append fields.
struct PluginDescriptor {
  std::uint32_t abi_version;
  std::uint32_t sdk_revision;
  const char* build_fingerprint;
  SetEstimator* (*create)();
  void (*destroy)(SetEstimator*);
};

}  // namespace hullfit

/// Exports a default-constructible `SetEstimator` as this library's plugin.
#define HULLFIT_PLUGIN(Estimator)                                                             \
  extern "C" HULLFIT_API const ::hullfit::PluginDescriptor* hullfit_plugin() {                \
    static const ::hullfit::PluginDescriptor descriptor{                                      \
        ::hullfit::abi_version, ::hullfit::sdk_revision, ::hullfit::build_fingerprint,        \
        []() -> ::hullfit::SetEstimator* { return std::make_unique<Estimator>().release(); }, \
        [](::hullfit::SetEstimator* estimator) { delete estimator; }};                        \
    return &descriptor;                                                                       \
  }
