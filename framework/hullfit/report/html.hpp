#pragma once

#include <hullfit/host/run.hpp>
#include <string>

namespace hullfit::report {

/// One self-contained page of under 2 MB, for a run made with scores. It runs plugin code.
std::string to_html(const host::Run& run, const std::string& pipeline_text, const Context& context,
                    const host::Guard& guard = {});

}  // namespace hullfit::report
