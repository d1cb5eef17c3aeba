#include <fmt/format.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/matlab/variable.hpp>
#include <hullfit/data/text/fields.hpp>
#include <hullfit/text/printable.hpp>
#include <span>

namespace hullfit::data {
namespace {

using Form = Variable::Form;
/// The fields of one element of a struct.
using Element = std::span<const Variable>;

std::string text_field(Element element, std::string_view name) {
  const auto field = std::ranges::find(element, name, &Variable::name);
  constexpr std::size_t longest_label = 1024;
  if (field == element.end() || field->form != Form::text) return {};
  return field->letters(0, longest_label, 1);
}

/// A Simulink scope or outport keeps each signal as `values`, beside its `label`.
void label_simulink_signal(Array& array, Element element) {
  if (array.short_name != "values") return;
  std::string label = text_field(element, "label");
  const bool is_inherited = label.starts_with('<') && label.ends_with('>');
  if (is_inherited) label = label.substr(1, label.size() - 2);
  if (!label.empty()) array.labels.push_back(label);
}

/// dSPACE ControlDesk keeps time in `X` and signals in `Y`, each as `Data` beside its `Name`. Many
/// are called `Out1`, and only the `Path` of their block tells them apart.
void label_dspace_signal(Array& array, Element element, std::string_view struct_name) {
  if (array.short_name != "Data" || (struct_name != "X" && struct_name != "Y")) return;
  const std::string name = text_field(element, "Name");
  const std::string path = text_field(element, "Path");
  array.unit = text_field(element, "Unit");
  if (!name.empty()) array.labels.push_back(name);
  if (!name.empty() && !path.empty()) array.labels.push_back(path + '/' + name);
  if (name.empty() && struct_name == "X") array.labels.emplace_back("time");
}

std::string advice_on_object(const std::string& name, const std::string& class_name) {
  std::string example;
  if (class_name == "table" || class_name == "timetable") {
    example = fmt::format(", as with write{}({}, 'data.csv')", class_name, name);
  } else if (class_name == "datetime" || class_name == "duration") {
    example =
        fmt::format(", as with {}({})", class_name == "datetime" ? "posixtime" : "seconds", name);
  }
  return "only MATLAB can decode that, so export it there" + example;
}

bool is_scalar(const Variable& variable) {
  return variable.form == Form::numbers && variable.count() == 1;
}

/// Whether each element of a struct array is one sample, with single numbers and no series.
bool holds_samples(const Variable& structure) {
  return std::ranges::any_of(structure.fields, is_scalar) &&
         std::ranges::none_of(structure.fields, [](const Variable& field) {
           return field.form == Form::structure ||
                  (field.form == Form::numbers && field.count() > 1);
         });
}

class Flattener {
 public:
  explicit Flattener(const Settings& settings) : budget_(settings) {}

  void add(const Variable& variable, Array array) {
    budget_.spend(1, sizeof(Array) + array.name.size());
    switch (variable.form) {
      case Form::numbers:
        array.set_shape(variable.sizes);
        if (array.obstacle.empty()) array.numbers = variable.numbers;
        break;
      case Form::text:
        array.obstacle = "text";
        break;
      case Form::object:
        array.obstacle = "a MATLAB " + variable.what;
        array.advice = advice_on_object(array.name, variable.what);
        break;
      case Form::other:
        array.obstacle = variable.what;
        break;
      case Form::structure:
        if (!variable.fields.empty()) return add_fields(variable, array);
        array.obstacle = "an empty struct";
    }
    arrays.push_back(std::move(array));
  }

  Arrays arrays;

 private:
  void add_fields(const Variable& structure, const Array& parent) {
    const std::size_t count = structure.count();
    const std::size_t width = structure.fields.size() / count;
    if (count > 1 && holds_samples(structure)) {
      for (std::size_t field = 0; field < width; ++field) {
        const std::string& name = structure.fields[field].name;
        add(gathered(structure, field, width),
            {.name = parent.name + '.' + name, .short_name = name, .is_element = true});
      }
      return;
    }
    for (std::size_t index = 0; index < count; ++index) {
      const std::string path =
          count > 1 ? fmt::format("{}({})", parent.name, index + 1) : parent.name;
      const Element element = Element(structure.fields).subspan(index * width, width);
      for (const Variable& field : element) {
        Array array{.name = path + '.' + field.name,
                    .short_name = field.name,
                    .is_element = parent.is_element || count > 1};
        label_simulink_signal(array, element);
        label_dspace_signal(array, element, structure.name);
        add(field, std::move(array));
      }
    }
  }

  /// One field of all the elements as a vector. Where it is empty, the value is missing.
  static Variable gathered(const Variable& structure, std::size_t field, std::size_t width) {
    Variable vector{.sizes = {structure.count(), 1}};
    Vector values;
    for (std::size_t at = field; at < structure.fields.size(); at += width) {
      const Variable& sample = structure.fields[at];
      if (sample.form != Form::numbers) return sample;
      values.push_back(is_scalar(sample) ? sample.numbers.values[0] : make_gap(Gap::missing));
      vector.numbers.digits = mixed(vector.numbers.digits, sample.numbers.digits);
    }
    vector.numbers.values = std::move(values);
    return vector;
  }

  Budget budget_;
};

}  // namespace

bool Variable::holds_values() const {
  constexpr std::size_t most_letters = 32'000'000;  // Only names are of use.
  if (form == Form::text) return count() <= most_letters;
  return form == Form::numbers && fits_matrix(sizes);
}

bool Variable::open_struct(int depth) {
  form = Form::structure;
  if (depth >= most_struct_depth) set_other("a struct that lies too deep");
  return form == Form::structure;
}

void Variable::set_other(std::string_view description) {
  form = Form::other;
  what = description;
}

std::string Variable::letters(std::size_t first, std::size_t size, std::size_t stride) const {
  std::u16string codes;
  for (std::size_t at = first; codes.size() < size && at < numbers.values.size(); at += stride) {
    const double code = numbers.values[at];
    codes += code > ' ' && code <= 0xffff ? static_cast<char16_t>(code) : u' ';
  }
  // MATLAB stores UTF-16. Other writers store the bytes of UTF-8, or of Latin-1.
  std::string text(codes.begin(), codes.end());
  if (std::ranges::any_of(codes, [](char16_t code) { return code > 0xff; }) ||
      !text::is_utf8(text)) {
    text.clear();
    icu::UnicodeString(codes.data(), static_cast<std::int32_t>(codes.size())).toUTF8String(text);
  }
  return std::string(trimmed(text));
}

Arrays flatten(const Variables& variables, const Settings& settings) {
  Flattener flattener(settings);
  for (const Variable& variable : variables) flattener.add(variable, {.name = variable.name});
  return std::move(flattener.arrays);
}

}  // namespace hullfit::data
