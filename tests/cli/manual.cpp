#include <hullfit/host/files.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const std::filesystem::path source = HULLFIT_SOURCE_DIR;

std::string text_of(const std::filesystem::path& page) { return host::read_file(page, 1 << 20); }

/// The lines of a page's code blocks of one language.
std::vector<std::string> block_lines(const std::filesystem::path& page,
                                     const std::string& language) {
  std::istringstream lines(text_of(page));
  std::vector<std::string> found;
  bool inside = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      inside = line == "```" + language;
    } else if (inside) {
      found.push_back(line);
    }
  }
  return found;
}

}  // namespace

TEST_CASE("the guides and the README print what they show") {
  const std::string page = GENERATE("docs/tutorial.md", "docs/dynamics.md", "README.md");
  std::string script =
      "ln -s \"$SOURCE/configs\" configs; mkdir build; ln -s \"$BUILD/bin\" build/bin\n";
  for (const std::string& line : block_lines(source / page, "sh")) {
    if (!line.starts_with("./dev")) script += line + '\n';
  }
  const Finished run = Sandbox().run(script);
  CHECK_THAT(run.err, !Contains("error"));
  const std::vector<std::string> shown = block_lines(source / page, "text");
  CHECK(shown.size() > 2);
  for (const std::string& line : shown) CHECK_THAT(run.out, Contains(line + '\n'));
}

TEST_CASE("the manual's links lead somewhere") {
  std::vector<std::filesystem::path> pages{source / "README.md"};
  for (const auto& file : std::filesystem::recursive_directory_iterator(source / "docs")) {
    if (file.path().extension() == ".md") pages.push_back(file.path());
  }
  for (const std::filesystem::path& page : pages) {
    const std::string text = text_of(page);
    for (std::size_t at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
      const std::string target = text.substr(at + 2, text.find_first_of("#)", at) - at - 2);
      CAPTURE(page, target);
      CHECK(std::filesystem::exists(page.parent_path() / target));
    }
  }
}
