#include <fmt/compile.h>

#include <array>
#include <hullfit/host/json.hpp>
#include <hullfit/sdk/errors.hpp>
#include <nlohmann/json.hpp>

namespace hullfit::host {
namespace {

using Json = nlohmann::json;

class ValueBuilder final : public nlohmann::json_sax<Json> {
 public:
  ValueBuilder(std::string source, std::size_t size) : source_(std::move(source)), size_(size) {}

  Value take() { return std::move(root_); }

  bool null() override { return add({}); }
  bool boolean(bool flag) override { return add(flag); }
  bool number_integer(number_integer_t number) override { return add(number); }
  bool number_unsigned(number_unsigned_t number) override { return add(number); }
  bool number_float(number_float_t number, const string_t& /*text*/) override {
    return add(number);
  }
  bool string(string_t& text) override { return add(std::move(text)); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(true); }
  bool start_array(std::size_t /*size*/) override { return open(false); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    open_.back().map.emplace_back(std::move(name), Value());
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::detail::exception& /*error*/) override {
    if (position > size_) throw InputError(source_ + " is truncated: its JSON ends too early");
    throw InputError(fmt::format("{} is not valid JSON at byte {}", source_, position));
  }

 private:
  struct Container {
    bool is_map = false;
    Value::Map map;
    Value::List list;
  };

  bool open(bool is_map) {
    if (open_.size() == most_json_depth) {
      throw InputError(
          fmt::format("{}: the nesting is past the limit of {} levels", source_, most_json_depth));
    }
    open_.push_back({is_map});
    return true;
  }

  bool close() {
    Container done = std::move(open_.back());
    open_.pop_back();
    return add(done.is_map ? Value(std::move(done.map)) : Value(std::move(done.list)));
  }

  bool add(Value value) {
    if (open_.empty()) {
      root_ = std::move(value);
    } else if (open_.back().is_map) {
      open_.back().map.back().second = std::move(value);
    } else {
      open_.back().list.push_back(std::move(value));
    }
    return true;
  }

  std::string source_;
  std::size_t size_;
  Value root_;
  std::vector<Container> open_;
};

std::string quoted(const std::string& text) {
  return Json(text).dump(-1, ' ', true, Json::error_handler_t::replace);
}

void append_number(std::string& out, double number) {
  constexpr std::size_t most_letters = 32;
  std::array<char, most_letters> letters{};
  const char* end = fmt::format_to(letters.data(), FMT_COMPILE("{}"), number);
  out.append(letters.data(), static_cast<std::size_t>(end - letters.data()));
}

// Laid out here because nlohmann's pretty form gives every number of a matrix its own line.
void write(std::string& out, const Value& value, std::size_t depth) {
  const auto separate = [&](bool is_first, bool on_own_line) {
    if (!is_first) out += on_own_line ? "," : ", ";
    if (on_own_line) out.append("\n").append(2 * depth + 2, ' ');
  };
  if (value.is_number() && std::isfinite(value.number())) {
    append_number(out, value.number() + 0.0);
  } else if (value.is_map()) {
    out += '{';
    for (const auto& entry : value.map()) {
      separate(&entry == value.map().data(), true);
      out += host::quoted(entry.first) + ": ";
      write(out, entry.second, depth + 1);
    }
    if (!value.map().empty()) out.append("\n").append(2 * depth, ' ');
    out += '}';
  } else if (value.is_list()) {
    const Value::List& items = value.list();
    const bool nested = !items.empty() && (items.front().is_list() || items.front().is_map());
    out += '[';
    for (const Value& item : items) {
      separate(&item == items.data(), nested);
      write(out, item, depth + 1);
    }
    if (nested) out.append("\n").append(2 * depth, ' ');
    out += ']';
  } else if (value.is_text()) {
    out += host::quoted(value.text());
  } else if (value.is_flag()) {
    out += value.flag() ? "true" : "false";
  } else {
    out += "null";
  }
}

}  // namespace

Value parse_json(std::string_view text, const std::string& source) {
  ValueBuilder builder(source, text.size());
  Json::sax_parse(text, &builder);
  return builder.take();
}

std::string to_json(const Value& value) {
  std::string out;
  write(out, value, 0);
  out += '\n';
  return out;
}

}  // namespace hullfit::host
