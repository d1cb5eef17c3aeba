#include <hullfit/host/pipeline.hpp>
#include <hullfit/host/yaml.hpp>
#include <support/checks.hpp>

using namespace hullfit;
using namespace hullfit::host;
using namespace hullfit::testing;

namespace {

const std::string base = "data: {file: d.csv}\nmodel: {output: y, regressors: [x]}\n";

Node tree(const std::string& text) { return parse_yaml(text, make_origin("p.yaml", "folder")); }
Pipeline pipeline(const std::string& text) { return parse_pipeline(tree(text)); }
std::string fault(const std::string& text) {
  return error_of([&] { pipeline(text); });
}

/// ASCII text with each kind of line ending, in each of YAML's encodings.
std::vector<std::string> saved_forms(const std::string& text) {
  std::vector<std::string> forms;
  for (const char* ending : {"\n", "\r\n", "\r"}) {
    std::string narrow;
    for (const char letter : text) narrow += letter == '\n' ? ending : std::string(1, letter);
    std::string little;
    std::string big;
    std::string long_little;
    for (const char letter : narrow) {
      little += {letter, '\0'};
      big += {'\0', letter};
      long_little += {letter, '\0', '\0', '\0'};
    }
    forms.insert(forms.end(), {narrow, "\xEF\xBB\xBF" + narrow, little, "\xFF\xFE" + little, big,
                               "\xFE\xFF" + big, long_little});
  }
  return forms;
}

}  // namespace

TEST_CASE("a pipeline reads the same however it is saved") {
  const std::string plain = "data:\n  file: d.csv\nmodel:\n  output: y\n";
  std::string wide = "\xFF\xFE";
  for (const char letter : plain) wide += {letter, '\0'};
  for (const std::string& text :
       {"\xEF\xBB\xBF" + plain, wide, "---\n" + plain + "...\n", plain + "---\n",
        "# 20 \xB0 C\n" + plain, std::string("data:\r\n  file: d.csv\r\nmodel:\r\n  output: y\r\n"),
        std::string("data:\r  file: d.csv\rmodel:\r  output: y\r")}) {
    CHECK(tree(text).to_value() == tree(plain).to_value());
  }
}

TEST_CASE("inline values have the digits of their text") {
  const DataSpec spec =
      parse_data(tree("values: {x: [+0.1000000000000000000, ~], y: [2, 0.1234567890123456], "
                      "z: [1.00000000000000001, 2]}"),
                 "data");
  CHECK(spec.values->digits(0) == Digits::short_decimals);
  CHECK(spec.values->digits(1) == Digits::long_decimals);
  CHECK(spec.values->digits(2) == Digits::lost);
}

TEST_CASE("counts, single values, anchors and merges read as people mean them") {
  const Pipeline parsed = pipeline(
      "version: 1\ndata: {file: d.csv, rows: [010, 1e3], names: no}\nmodel: {parameters: a, "
      "equations: y = a*x}\nprior: {a: [-.inf, +1.]}\n"
      "estimators:\n- &first {plugin: ellipsoid, options: {passes: 2}}\n- {<<: *first, name: "
      "again}\n- polytope\n");
  CHECK(parsed.data.files == std::vector<std::filesystem::path>{"folder/d.csv"});
  CHECK((parsed.data.rows->first == 10 && parsed.data.rows->last == 1000));
  CHECK(parsed.data.reading.names == std::vector<std::string>{"no"});
  CHECK(parsed.model.equations.size() == 1);
  CHECK(parsed.prior.at(0).entry.nearest == Interval{-infinity, 1});
  CHECK(parsed.estimators.at(1).options.at("passes", "").text == "2");
  CHECK(parsed.estimators.at(2).name == "polytope");
}

TEST_CASE("a bad pipeline is refused with the place, the cause and a way out") {
  const auto [text, message] = GENERATE(table<std::string, std::string>(
      {{base + "noise:\n  bonud: 1\n",
        "p.yaml:4:3: unknown key 'bonud' in noise; did you mean 'bound'?"},
       {base + "noise: {bound: 1}\nnoise: {bound: 2}\n", "p.yaml:4:1: the key 'noise' is repeated"},
       {base + "noise:\n\tbound: 1\n", "p.yaml:4:1: a tab in the indentation"},
       {base + "noise:\n  bound:\u00a01\n", "p.yaml:4:9: a no-break space"},
       {base + "noise:\n  bound:0.1\n", "a space after each colon"},
       {base + "noise:\n  bound:\n", "p.yaml:4:3: 'bound' has no value"},
       {base + "noise: {energy: -1}\n", "p.yaml:3:17: noise.energy is -1"},
       {base + "noise:\n  energy: 0,5\n", "decimal point"},
       {base + "noise: {bound: 1, margin: 2}\n", "only with 'bound: auto'"},
       {base + "noise: {bound: auto, margin: 0.5}\n", "at least 1"},
       {base + "noise: {outliers: 1.5}\n", "whole number"},
       {base + "prior: {x: [2, 1]}\n", "low ≤ high"},
       {base + "prior: {x: [.nan, 1]}\n", "must be a number"},
       {base + "estimators: [a, a]\n", "another 'name'"},
       {base + "estimators: [{plugin: a, prior: b}, b]\n", "not an earlier estimator"},
       {base + "validate: {missing: skip}\n", "'rows', 'file' or 'values'"},
       {base + "version: 2\n", "upgrade"},
       {base + "---\nnoise: {bound: 1}\n", "outside the first YAML document"},
       {base + "derived: {q: [y = a*y[k-1]]}\n", "put quotes"},
       {"data: {values: {x: [1, 2], y: [1]}}\n", "'y' has 1 values, but 'x' has 2"},
       {"data: {values: {x: [1, abc]}}\n",
        "p.yaml:1:24: each entry of column 'x' must be a number"},
       {"data: {file: d.csv}\n", "needs the key 'model'"},
       {"x,y\n1,2\n", "hullfit fit"},
       {",", "p.yaml"},
       {"", "not a pipeline"}}));
  CHECK_THAT(fault(text), Contains(message));
}

TEST_CASE("a quote that is left open, or closed by accident, is named where it opens") {
  const auto [text, place] = GENERATE(
      table<std::string, std::string>({{"a:\n  - name: \"first\nprior: {x: [0, 1]}\n", "2:11"},
                                       {"a: \"first", "1:4"},
                                       {"a: \"first\n\n  ", "1:4"},
                                       {"a: 1\n\"b: 2\nc: 3\n", "2:1"},
                                       {"a: 1\n\"b\nc\": 3\n", "2:1"},
                                       {"a: [x, \"y, z]\nb: 1\n", "1:8"},
                                       {"a: [\"x, \"y\"]\n", "1:5"},
                                       {"a: {b: &c !!str \"x}\n", "1:17"},
                                       {"a: \"x\nb: 1\nc: y\"\n", "1:4"},
                                       {"a: \"x\nb: 1\nc: \"y\"\n", "1:4"},
                                       {"a: \"x\nb: 1 # 5\"\n", "1:4"},
                                       {"a: \"x\n# 5\"\nb: 1\n", "1:4"},
                                       {"a: {b: \"x,\n     c: y\"}\n", "1:8"},
                                       {"a:\n  - \"y = a*x\n  - z = b*x\"\n", "2:5"},
                                       {"a: \"x\n---\ny\"\n", "1:4"},
                                       {"a: |\n  \"text\nb: \"x\n", "3:4"},
                                       {"a: text\n  # 5\"\nb: \"x\n", "3:4"}}));
  std::string single = text;
  std::replace(single.begin(), single.end(), '"', '\'');
  for (const std::string& each : {text, single}) {
    CAPTURE(each);
    for (const std::string& form : saved_forms(each))
      CHECK_THAT(fault(form), Contains("p.yaml:" + place + ": the quote that opens here"));
  }
}

TEST_CASE("an escaped quote closes nothing, in a file or a setting") {
  CHECK_THAT(fault("data: \"runs\\\"\n"), Contains("1:7") && Contains("use single quotes"));
  CHECK_THAT(fault("data: 'it''s\n"), Contains("1:7") && Contains("never closed"));
  for (const char* setting : {"name=\"first", "name='first\n", "name=[a, \"b]"}) {
    Node root = tree(base);
    CHECK_THAT(error_of([&] { apply_setting(root, setting); }),
               Contains("--set name=") && Contains("the quote that opens here is never closed"));
  }
}

TEST_CASE("quote marks that open nothing, and quoted text over several lines, are read") {
  const auto [text, value] = GENERATE(table<std::string, std::string>(
      {{"a: it's 5\" # 'so\n", "it's 5\""},
       {"a: x\n  'y\nb: 1\n", "x 'y"},
       {"a: x - 'y, \"z\n", "x - 'y, \"z"},
       {"a: >-\n  'x\n\n  \"y: 1\nb: 1\n", "'x\n\"y: 1"},
       {"b: [it's, x\n  \"y]\n\"a\" : 'it''s: \"' # \"\n", "it's: \""},
       {"{\"b\":\"\\\\\",\"a\":\"\\\"\"}", "\""},
       {"b:\n- - c: |\n      '\n    d: x\n     '\na: ''\n", ""},
       {"a: \"y = b*x\n  - c*z\n\n+ d\"\n", "y = b*x - c*z\n+ d"},
       {"b: 1 # one\ra: x\n", "x"}}));
  CAPTURE(text);
  for (const std::string& form : saved_forms(text)) CHECK(tree(form).at("a", "").text == value);
}

TEST_CASE("trees past the limits are refused") {
  std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n";
  for (int level = 1; level < 12; ++level) {
    bomb += "a" + std::to_string(level) + ": &a" + std::to_string(level) + " [";
    for (int i = 0; i < 10; ++i) bomb += "*a" + std::to_string(level - 1) + ", ";
    bomb += "]\n";
  }
  CHECK_THAT(fault(bomb), Contains("aliases expanded"));
  CHECK_THAT(fault("a: &a [*a]"), Contains("its own anchor"));
  CHECK_THAT(fault(std::string(5000, '[')), Contains("nesting"));
}

TEST_CASE("settings change, add and remove keys") {
  Node root =
      tree(base + "noise: {bound: 1}\nestimators: [polytope, {plugin: ellipsoid, name: e}]\n");
  for (const char* setting :
       {"noise.bound=[0, 2]", "data.file=new.csv", "estimators.e.options.passes=3",
        "estimators[0].name=p", "model.regressors=", "model.intercept=yes",
        "derived.g=1/intercept"}) {
    apply_setting(root, setting);
  }
  const Pipeline parsed = parse_pipeline(root);
  CHECK(parsed.noise.stated.bound->high.text == "2");
  CHECK(parsed.data.files == std::vector<std::filesystem::path>{"new.csv"});
  CHECK(parsed.estimators[0].name == "p");
  CHECK(parsed.estimators[1].options.at("passes", "").text == "3");
  CHECK((parsed.model.regressors.empty() && parsed.model.intercept));
  CHECK(tree(to_yaml(root)).to_value() == root.to_value());
  CHECK_THAT(error_of([&] { apply_setting(root, "noise.bound"); }), Contains("KEY=VALUE"));
  CHECK_THAT(error_of([&] { apply_setting(root, "estimators.7.name=x"); }), Contains("p or e"));
}
