#include "arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/names.hpp>
#include <sstream>

namespace hullfit::cli {
namespace {

namespace po = boost::program_options;

po::options_description describe(const Flags& flags) {
  po::options_description description("Flags", 100);
  for (const Flag& flag : flags) {
    if (flag.value.empty()) {
      description.add_options()(flag.name.c_str(), flag.help.c_str());
    } else {
      description.add_options()(flag.name.c_str(), po::value<std::string>()->value_name(flag.value),
                                flag.help.c_str());
    }
  }
  description.add_options()("help,h", "show this help");
  return description;
}

std::string usage_of(const Command& command) {
  return fmt::format("hullfit {}{}{}", command.name, command.operands.empty() ? "" : " ",
                     fmt::join(command.operands, " "));
}

void check_operands(const Command& command, const std::vector<std::string>& given) {
  const std::vector<std::string>& wanted = command.operands;
  if (given.size() < wanted.size() && !wanted[given.size()].starts_with('[')) {
    throw InputError(fmt::format("{} is missing; the usage is '{}'",
                                 wanted[given.size()].substr(0, wanted[given.size()].find("...")),
                                 usage_of(command)));
  }
  if (given.size() > wanted.size() &&
      (wanted.empty() || wanted.back().find("...") == std::string::npos)) {
    throw InputError(fmt::format("'{}' is one word too many; the usage is '{}'",
                                 given[wanted.size()], usage_of(command)));
  }
}

/// `-`, negative numbers and expressions such as `-2*x` do not.
bool looks_like_flag(const std::string& word, const Flags& flags) {
  if (word.size() < 2 || word[0] != '-') return false;
  const std::string name = text::lower_case(word.substr(1));
  return name[0] == '-' || (name.size() == 1 && name[0] >= 'a' && name[0] <= 'z') ||
         std::ranges::find(flags, name, &Flag::name) != flags.end();
}

/// Boost would take the next word as a flag's value, whatever it is.
void refuse_flags_as_values(const Flags& flags, const std::vector<std::string>& words) {
  for (std::size_t i = 0; i + 1 < words.size() && words[i] != "--"; ++i) {
    const auto flag = std::ranges::find_if(flags, [&](const Flag& each) {
      return !each.value.empty() && words[i] == "--" + each.name;
    });
    if (flag == flags.end() || !looks_like_flag(words[i + 1], flags)) continue;
    throw InputError(fmt::format(
        "{0} needs its {1}, but '{2}' follows, which looks like a flag; if that is the value, "
        "write {0}={2}",
        words[i], flag->value, words[i + 1]));
  }
}

/// Moves the flags whose values have several words out of `words`, since Boost would take a
/// negative number among those for a flag.
void take_long_values(const Flags& flags, std::vector<std::string>& words, Arguments& arguments) {
  for (auto word = words.begin(); word != words.end() && *word != "--";) {
    const std::size_t equals = word->find('=');
    const auto flag = std::ranges::find_if(flags, [&](const Flag& each) {
      return each.word_count > 1 && word->substr(0, equals) == "--" + each.name;
    });
    if (flag == flags.end()) {
      ++word;
      continue;
    }
    std::vector<std::string>& values = arguments.flags[flag->name];
    const std::size_t wanted = values.size() + flag->word_count;
    if (equals != std::string::npos) values.push_back(word->substr(equals + 1));
    for (word = words.erase(word); values.size() < wanted; word = words.erase(word)) {
      if (word == words.end() || looks_like_flag(*word, flags)) {
        throw InputError(fmt::format("--{0} needs {1} words, as in --{0} {2}", flag->name,
                                     flag->word_count, flag->value));
      }
      values.push_back(*word);
    }
  }
}

}  // namespace

Flags operator+(Flags first, const Flags& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Flags reading_flags() {
  return {{"names", "A,B,...", "column names by position, in place of the header's"},
          {"skip", "N", "pass over the first N lines"},
          {"delimiter", "SIGN", "tab, space, comma, semicolon or one sign"},
          {"decimal", "MARK", "point or comma"},
          {"dates", "ORDER", "day-first or month-first"},
          {"encoding", "NAME", "such as windows-1250"},
          {"sheet", "NAME", "a workbook's sheet, by name or position"},
          {"variable", "NAME", "an array or struct of a MAT, Octave or NumPy file"}};
}

Flags selection_flags() {
  return {{"rows", "FIRST:LAST", "use only these data rows, counted from 1"},
          {"missing", "RULE", "error, or skip to leave out rows with a missing value"}};
}

Flag plugin_path_flag() {
  return {"plugin-path", "FOLDER", "load more plugins, which are native code with your rights",
          true};
}

Flags output_flags() {
  return {{"json", "FILE", "save the result; - prints it in place of the table"},
          {"report", "FILE.html", "write a report with plots"},
          {"set", "KEY=VALUE", "change the pipeline, as in noise.bound=0.1", true},
          {"threads", "N", "by default, one for each core"},
          {"dry-run", "", "check everything and say what would run"},
          plugin_path_flag()};
}

Flags pipeline_flags() {
  return Flags{{"data", "FILE",
                "use this data file in place of the pipeline's; repeat it for several records",
                true}} +
         output_flags();
}

Arguments parse_arguments(const Command& command, std::vector<std::string> words) {
  Arguments arguments;
  take_long_values(command.flags, words, arguments);
  refuse_flags_as_values(command.flags, words);
  const po::options_description description = describe(command.flags);
  try {
    const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
    for (const po::option& option :
         po::command_line_parser(words).options(description).style(style).run().options) {
      (option.position_key >= 0 ? arguments.operands : arguments.flags[option.string_key])
          .push_back(option.value.empty() ? "" : option.value.front());
    }
  } catch (const po::unknown_option& error) {
    std::vector<std::string> names{"--help"};
    for (const Flag& flag : command.flags) names.push_back("--" + flag.name);
    const std::string name = error.get_option_name();
    throw InputError(fmt::format("'hullfit {}' has no flag '{}'; {}", command.name, name,
                                 text::suggest(name.substr(0, name.find('=')), names)));
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}; see 'hullfit {} --help'", error.what(), command.name));
  }
  for (const Flag& flag : command.flags) {
    if (!flag.repeats && arguments.values(flag.name).size() > flag.word_count)
      throw InputError(fmt::format("--{} is given twice", flag.name));
  }
  if (!arguments.has("help")) check_operands(command, arguments.operands);
  return arguments;
}

std::string help_for(const Command& command) {
  std::ostringstream flags;
  flags << describe(command.flags);
  return fmt::format("Usage: {} [flags]\n\n{}.\n\n{}\nExample:\n  {}\n", usage_of(command),
                     command.summary, flags.str(), command.example);
}

}  // namespace hullfit::cli
