// The pipeline's own keys are in pipeline.schema.json; the plugins' options are added here.
#include <hullfit/host/json.hpp>
#include <hullfit/report/declarations.hpp>

namespace hullfit::report {
namespace {

#include "pipeline_keys_schema.inc"

Value number_schema(const char* type, Interval range) {
  Value schema = Value::Map{{"type", type}};
  if (range.lower > -infinity) schema.set("minimum", range.lower);
  if (range.upper < infinity) schema.set("maximum", range.upper);
  return schema;
}

Value list_schema(Value item) {
  return Value::Map{{"type", "array"}, {"minItems", 1}, {"items", std::move(item)}};
}

Value schema_of(const Option& option) {
  Value::List forms;
  for (const OptionType type : option.types) {
    switch (type) {
      case OptionType::flag:
        forms.emplace_back(Value::Map{{"type", "boolean"}});
        break;
      case OptionType::integer:
        forms.push_back(number_schema("integer", option.range));
        break;
      case OptionType::vector:
        forms.push_back(list_schema(number_schema("number", option.range)));
        [[fallthrough]];
      case OptionType::number:
        forms.push_back(number_schema("number", option.range));
        break;
      case OptionType::choice:
        forms.emplace_back(Value::Map{{"enum", option.choices}});
        break;
      case OptionType::text:
        forms.emplace_back(Value::Map{{"type", "string"}});
        break;
      case OptionType::matrix:
        forms.push_back(list_schema(list_schema(number_schema("number", {}))));
        break;
    }
  }
  Value schema = Value::Map{{"description", option.help}, {"anyOf", forms}};
  if (!option.default_value.is_null()) schema.set("default", option.default_value);
  return schema;
}

Value with_property(const char* key, Value schema) {
  return Value().set("properties", Value().set(key, std::move(schema)));
}

}  // namespace

Value pipeline_schema(const std::vector<host::Plugin>& plugins) {
  Value::List names;
  Value::List rules{Value::Map{}};
  for (const host::Plugin& plugin : plugins) {
    Value properties = Value::Map{};
    for (const Option& option : plugin.declaration().options)
      properties.set(option.name, schema_of(option));
    names.emplace_back(plugin.name());
    rules.emplace_back(Value::Map{
        {"if", with_property("plugin", Value().set("const", plugin.name()))},
        {"then", with_property("options", Value::Map{{"properties", properties},
                                                     {"additionalProperties", false}})}});
  }
  Value schema = host::parse_json(pipeline_keys_schema, "the built-in schema");
  Value definitions = schema.at("definitions");
  definitions.set("plugin", Value().set("enum", names))
      .set("pluginOptions", Value().set("allOf", rules));
  schema.set("definitions", definitions);
  return schema;
}

}  // namespace hullfit::report
