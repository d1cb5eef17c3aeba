#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <hullfit/expression/compound_names.hpp>
#include <hullfit/expression/exact.hpp>
#include <hullfit/expression/filters.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/text/names.hpp>
#include <optional>

namespace hullfit::expression {
namespace {

constexpr std::array<std::pair<std::string_view, Operation>, 13> functions{
    {{"abs", Operation::abs},
     {"sqrt", Operation::sqrt},
     {"exp", Operation::exp},
     {"log", Operation::log},
     {"log10", Operation::log10},
     {"sin", Operation::sin},
     {"cos", Operation::cos},
     {"tan", Operation::tan},
     {"tanh", Operation::tanh},
     {"atan", Operation::atan},
     {"sign", Operation::sign},
     {"min", Operation::min},
     {"max", Operation::max}}};

/// Signs that word processors put in place of the plain ones.
constexpr std::array<std::pair<std::string_view, char>, 5> typeset_signs{
    {{"−", '-'}, {"–", '-'}, {"×", '*'}, {"·", '*'}, {"\u00a0", ' '}}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}

bool is_in_word(char c) { return is_letter(c) || is_digit(c); }

const auto* find_function(std::string_view name) {
  const auto* const found =
      std::ranges::find(functions, name, &decltype(functions)::value_type::first);
  return found == functions.end() ? nullptr : found;
}

/// `rest` follows the opening bracket.
std::string no_such_function(const std::string& name, std::string_view rest) {
  std::vector<std::string> names{"movmean"};
  for (const auto& function : functions) names.emplace(names.end() - 1, function.first);
  return fmt::format("there is no function '{}'; {}", name,
                     rest.starts_with('k') ? fmt::format("a lag is written {}[k-1]", name)
                     : name == "ln"        ? "the natural logarithm is 'log'"
                                           : text::suggest(name, names));
}

/// The size of the brackets that start the text, with all that they hold; 0 if they do not close.
std::size_t bracketed_size(std::string_view text) {
  std::size_t depth = 0;
  for (std::size_t i = 0; i < text.size() && text[i] != '`' && text[i] != '='; ++i) {
    if (text[i] == '(' || text[i] == '[') ++depth;
    if ((text[i] == ')' || text[i] == ']') && --depth == 0) return i + 1;
  }
  return 0;
}

bool starts_with_field(std::string_view text) {
  return text.size() > 1 && text[0] == '.' && is_in_word(text[1]);
}

/// As [k] and [k-1] do, but not [kg].
bool starts_with_lag(std::string_view text) {
  if (!text.starts_with('[')) return false;
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\r\n", 1)));
  for (const auto& [typeset, plain] : typeset_signs) {
    if (text.starts_with(typeset) || text.starts_with(fmt::format("k{}", typeset))) return true;
  }
  return text.starts_with('k') && (text.size() == 1 || !is_in_word(text[1]));
}

class Parser {
 public:
  Parser(const Source& source, bool reads_data)
      : source_(source), text_(source.text), reads_data_(reads_data) {}

  Expression sum() {
    const std::size_t begin = skip_spaces();
    std::vector<Expression> terms{product()};
    while (peek() == '+' || peek() == '-') {
      const std::size_t start = position_;
      const bool subtract = take() == '-';
      terms.push_back(subtract ? finish({Operation::negate, {product()}}, start) : product());
    }
    return terms.size() == 1 ? terms.front() : finish({Operation::sum, std::move(terms)}, begin);
  }

  void expect(char wanted, std::string_view what) {
    if (peek() == wanted && (wanted != '\0' || position_ == text_.size())) {
      take();
      return;
    }
    if (is_letter(peek()) || is_digit(peek()) || peek() == '(' || peek() == '`') {
      fail("an operator is missing; write * to multiply, and put a name with spaces in backticks");
    }
    fail(fmt::format("expected {}", what));
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    const std::size_t from = position_ > 60 ? position_ - 60 : 0;
    source_.fail(fmt::format(
        "in '{}{}', at {}: {}", from > 0 ? "..." : "", text_.substr(from, 120),
        position_ < text_.size() ? fmt::format("character {}", position_ + 1) : "the end", cause));
  }

  /// The next character in its plain form, and its length.
  std::pair<char, std::size_t> current() const {
    if (position_ >= text_.size()) return {'\0', 0};
    for (const auto& [typeset, plain] : typeset_signs) {
      if (text_.substr(position_).starts_with(typeset)) return {plain, typeset.size()};
    }
    return {text_[position_], 1};
  }

  std::size_t skip_spaces() {
    while (std::string_view(" \t\r\n").find(current().first) != std::string_view::npos)
      position_ += current().second;
    return position_;
  }

  char peek() {
    skip_spaces();
    return current().first;
  }

  char take() {
    const char taken = peek();
    token_end_ = position_ += current().second;
    return taken;
  }

  Expression finish(Node node, std::size_t begin) const {
    node.begin = begin;
    node.end = token_end_;
    return std::make_shared<Node>(std::move(node));
  }

  void descend() {
    if (++depth_ > most_expression_depth) {
      fail(fmt::format("the expression is nested past the limit of {} levels",
                       most_expression_depth));
    }
  }

  Expression product() {
    const std::size_t begin = skip_spaces();
    const std::size_t depth = depth_;
    Expression result = signed_factor();
    while (peek() == '*' || peek() == '/') {
      descend();
      const Operation operation = take() == '*' ? Operation::multiply : Operation::divide;
      if (peek() == '*') fail("write ^ for a power");
      Expression right = signed_factor();
      result = finish({operation, {std::move(result), std::move(right)}}, begin);
    }
    depth_ = depth;
    return result;
  }

  Expression signed_factor(bool is_exponent = false) {
    const std::size_t begin = skip_spaces();
    descend();
    Expression result;
    if (peek() == '+' || peek() == '-') {
      const bool negative = take() == '-';
      result = signed_factor(is_exponent);
      if (negative) result = finish({Operation::negate, {result}}, begin);
    } else {
      result = atom();
      if (peek() == '^') {
        // MATLAB reads a^b^c from the left, and most others from the right.
        if (is_exponent) fail("use brackets to say which power comes first");
        take();
        result = finish({Operation::power, {result, signed_factor(true)}}, begin);
      }
    }
    --depth_;
    return result;
  }

  Expression atom() {
    const std::size_t begin = skip_spaces();
    if (peek() == '(') {
      take();
      const Expression inner = sum();
      expect(')', "a closing bracket");
      return finish(*inner, begin);
    }
    if (is_digit(peek()) || peek() == '.') return finish(literal(), begin);
    const bool quoted = peek() == '`';
    if (!quoted && !is_letter(peek())) fail("expected a number, a name or a bracket");
    Node node{.operation = Operation::name, .name = quoted ? quoted_name() : bare_name()};
    if (!quoted && peek() == '(')
      return node.name == "movmean" ? moving_mean(begin) : call(node.name, begin);
    if (peek() == '[') node.lag = lag();
    return finish(std::move(node), begin);
  }

  double number() {
    double value = 0;
    const auto [end, error] =
        std::from_chars(text_.data() + position_, text_.data() + text_.size(), value);
    if (error != std::errc())
      fail(error == std::errc::result_out_of_range ? "the number is out of range"
                                                   : "expected a number");
    token_end_ = position_ = static_cast<std::size_t>(end - text_.data());
    return value;
  }

  Node literal() {
    const std::size_t begin = position_;
    const double value = number();
    Node node{.number = value, .name = std::string(text_.substr(begin, position_ - begin))};
    node.error = (Exact::decimal(node.name) - Exact(value)).range().magnitude();
    return node;
  }

  /// A word, with the fields and brackets after it that are neither a call nor a lag.
  std::string bare_name() {
    const std::size_t begin = position_;
    pass_word();
    const std::string_view word = text_.substr(begin, position_ - begin);
    bool may_be_call = word == "movmean" || find_function(word) != nullptr;
    while (pass_field() || pass_brackets(may_be_call)) may_be_call = false;
    token_end_ = position_;
    return std::string(text_.substr(begin, position_ - begin));
  }

  void pass_word() {
    while (is_in_word(current().first)) ++position_;
  }

  bool pass_field() {
    if (!starts_with_field(text_.substr(position_))) return false;
    ++position_;
    pass_word();
    return true;
  }

  bool pass_brackets(bool may_be_call) {
    const std::size_t open = std::min(text_.size(), text_.find_first_not_of(' ', position_));
    const std::string_view rest = text_.substr(open);
    if ((!rest.starts_with('(') && !rest.starts_with('[')) || starts_with_lag(rest)) return false;
    const std::size_t size = bracketed_size(rest);
    // A function's value has no fields, so log(2).time is a name.
    const bool is_call = may_be_call && rest[0] == '(' && !starts_with_field(rest.substr(size));
    if (size == 0 || is_call) return false;
    position_ = open + size;
    return true;
  }

  std::string quoted_name() {
    const std::size_t close = text_.find('`', position_ + 1);
    if (close == std::string_view::npos) fail("the backtick is never closed");
    std::string name(text_.substr(position_ + 1, close - position_ - 1));
    token_end_ = position_ = close + 1;
    return name;
  }

  /// Nothing unless a whole number comes next.
  std::optional<double> whole_number() {
    if (!is_digit(peek())) return std::nullopt;
    const double value = number();
    return value == std::floor(value) ? std::optional(value) : std::nullopt;
  }

  std::ptrdiff_t lag() {
    take();
    if (peek() != 'k') fail("a lag is written [k-1], and a lead [k+1]");
    take();
    std::ptrdiff_t lag = 0;
    if (peek() == '+' || peek() == '-') {
      const char sign = take();
      const char* const word = sign == '+' ? "lead" : "lag";
      const std::optional<double> steps = whole_number();
      if (!steps) fail(fmt::format("a {} is a whole number, as in [k{}1]", word, sign));
      if (*steps > most_lag) fail(fmt::format("the {} is past the limit of {}", word, most_lag));
      lag = static_cast<std::ptrdiff_t>(sign == '+' ? -*steps : *steps);
    }
    expect(']', "a closing ]");
    return lag;
  }

  Expression moving_mean(std::size_t begin) {
    if (!reads_data_) fail("movmean averages rows of data, and there are none here");
    take();
    Node node{Operation::sum, {sum()}};
    expect(',', "a comma and the window, as in movmean(x, 9)");
    const std::optional<double> window = whole_number();
    if (!window) fail("the window is a whole number of rows, as in movmean(x, 9)");
    if (*window > most_window) fail(fmt::format("the window is past the limit of {}", most_window));
    node.window = static_cast<std::size_t>(*window);
    if (node.window % 2 == 0) {
      fail(fmt::format("the window is centred on its row, so it must be odd, such as {}",
                       node.window + 1));
    }
    expect(')', "a closing bracket");
    return finish(std::move(node), begin);
  }

  Expression call(const std::string& name, std::size_t begin) {
    const auto* const found = find_function(name);
    if (found == nullptr) {
      take();
      fail(no_such_function(name, text_.substr(skip_spaces())));
    }
    Node node{found->second};
    do {
      take();
      node.operands.push_back(sum());
    } while (peek() == ',');
    const bool takes_several = node.operation == Operation::min || node.operation == Operation::max;
    if (takes_several != (node.operands.size() > 1)) {
      fail(fmt::format("{} takes {}", name,
                       takes_several ? "two or more arguments" : "one argument"));
    }
    expect(')', "a closing bracket");
    return finish(std::move(node), begin);
  }

  const Source& source_;
  std::string_view text_;
  bool reads_data_;
  std::size_t position_ = 0;
  std::size_t token_end_ = 0;
  std::size_t depth_ = 0;
};

Expression parse(const Source& source, bool reads_data) {
  const StandardArithmetic standard;
  Parser parser(source, reads_data);
  Expression expression = parser.sum();
  parser.expect('\0', "an operator or the end (the decimal mark is a point)");
  return expression;
}

/// Where the first word of a name ends.
std::size_t word_size(const std::string& name) {
  return static_cast<std::size_t>(std::ranges::find_if_not(name, is_in_word) - name.begin());
}

}  // namespace

bool is_bare_compound(const std::string& name, const Source& source) {
  return word_size(name) < name.size() && source.text.find('`' + name + '`') == std::string::npos;
}

std::string advise_on_unknown(const std::string& name, const Source& source,
                              const std::vector<std::string>& known) {
  const std::string word = name.substr(0, word_size(name));
  const std::size_t open = name.find_first_not_of(' ', word.size());
  const bool has_namesake = std::ranges::any_of(known, [&](const std::string& other) {
    return other.size() > word.size() && word_size(other) == word.size() &&
           text::lower_case(other).starts_with(text::lower_case(word));
  });
  if (is_bare_compound(name, source) && open != std::string::npos && !has_namesake) {
    if (name[open] == '(') return no_such_function(word, std::string_view(name).substr(open + 1));
    if (name[open] == '[') return "a lag is written [k-1], and a lead [k+1]";
  }
  return text::suggest(name, known);
}

Expression parse_expression(const Source& source) { return parse(source, false); }

Expression parse_formula(const Source& source) { return parse(source, true); }

ParsedEquation parse_equation(const Source& source) {
  const StandardArithmetic standard;
  Parser parser(source, true);
  ParsedEquation equation{parser.sum(), {}};
  parser.expect('=', "=, as in y = a*x + b");
  equation.right = parser.sum();
  parser.expect('\0', "an operator or the end (the decimal mark is a point)");
  return equation;
}

}  // namespace hullfit::expression
