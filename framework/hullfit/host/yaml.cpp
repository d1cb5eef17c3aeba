// yaml-cpp's own trees keep repeated keys and expand any alias, so the tree is built from events.
#include <fmt/core.h>
#include <yaml-cpp/emitter.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <hullfit/host/files.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/host/yaml_text.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/printable.hpp>
#include <map>
#include <set>
#include <sstream>

namespace hullfit::host {
namespace {

/// Turns a map's alternating keys and values into entries, merging those under `<<`.
void pair_up(Node& map) {
  std::vector<Node> parts = std::move(map.items);
  map.items.clear();
  std::set<std::string> seen;
  const auto add = [&](const Node& key, Node value) {
    map.keys.push_back(key);
    map.items.push_back(std::move(value));
  };
  const Node* merged = nullptr;
  for (std::size_t i = 0; i + 1 < parts.size(); i += 2) {
    const Node& key = parts[i];
    if (!key.is_scalar())
      key.fail("a key must be a name; put quotes around text that holds ': ' or brackets");
    if (!seen.insert(key.text).second)
      key.fail(fmt::format("the key '{}' is repeated; keep one", key.text));
    if (key.text == "<<") {
      merged = &parts[i + 1];
    } else {
      add(key, std::move(parts[i + 1]));
    }
  }
  if (merged == nullptr) return;
  for (const Node* source : merged->each()) {
    source->require_map("what '<<' merges");
    for (std::size_t i = 0; i < source->keys.size(); ++i) {
      if (seen.insert(source->keys[i].text).second) add(source->keys[i], source->items[i]);
    }
  }
}

class TreeBuilder final : public YAML::EventHandler {
 public:
  explicit TreeBuilder(std::shared_ptr<const Origin> origin)
      : origin_(std::move(origin)), root_{.origin = origin_} {}

  Node take() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add(make(mark, Node::Kind::null), anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const Node alias = make(mark, Node::Kind::null);
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) alias.fail("an alias cannot stand inside its own anchor");
    charge(found->second, alias, open_.size());
    add(found->second, YAML::NullAnchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    Node node = make(mark, Node::Kind::scalar);
    if (!text::is_utf8(value))
      node.fail(fmt::format("'{}' is not UTF-8; save the file as UTF-8", value));
    node.text = value;
    add(std::move(node), anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.emplace_back(make(mark, Node::Kind::list), anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.emplace_back(make(mark, Node::Kind::map), anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  Node make(const YAML::Mark& mark, Node::Kind kind) {
    Node node{.kind = kind, .origin = origin_, .line = mark.line + 1, .column = mark.column + 1};
    charge(node, node, open_.size());
    return node;
  }

  void charge(const Node& node, const Node& blamed, std::size_t depth) {
    size_ += 1 + node.text.size() / 64;
    if (size_ > most_pipeline_nodes) {
      blamed.fail(
          fmt::format("with its aliases expanded, the pipeline is past the limit of {} values",
                      most_pipeline_nodes));
    }
    if (depth > most_pipeline_depth)
      blamed.fail(fmt::format("the nesting is past the limit of {} levels", most_pipeline_depth));
    for (const Node& key : node.keys) charge(key, blamed, depth + 1);
    for (const Node& item : node.items) charge(item, blamed, depth + 1);
  }

  void close() {
    auto [node, anchor] = std::move(open_.back());
    open_.pop_back();
    if (node.is_map()) pair_up(node);
    add(std::move(node), anchor);
  }

  void add(Node node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      charge(node, node, 0);
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      root_ = std::move(node);
    } else {
      open_.back().first.items.push_back(std::move(node));
    }
  }

  std::shared_ptr<const Origin> origin_;
  Node root_;
  std::vector<std::pair<Node, YAML::anchor_t>> open_;
  std::map<YAML::anchor_t, Node> anchors_;
  std::size_t size_ = 0;
};

std::string hint_for(const YAML::Exception& error) {
  if (error.msg == YAML::ErrorMsg::END_OF_SEQ_FLOW ||
      error.msg == YAML::ErrorMsg::END_OF_MAP_FLOW) {
    return "; close each bracket, and inside brackets put quotes around text such as \"y[k-1]\"";
  }
  if (error.msg == YAML::ErrorMsg::UNKNOWN_TOKEN)
    return "; put quotes around a value that starts with ` @ or %";
  if (error.msg.starts_with(YAML::ErrorMsg::INVALID_ESCAPE))
    return "; use single quotes around text with backslashes";
  return "; check the indentation and the quotes here";
}

void emit(YAML::Emitter& out, const Node& node) {
  if (node.is_null()) {
    out << YAML::Null;
  } else if (node.is_scalar()) {
    out << node.text;
  } else if (node.is_map()) {
    out << YAML::BeginMap;
    for (std::size_t i = 0; i < node.items.size(); ++i) {
      emit(out << YAML::Key << node.keys[i].text << YAML::Value, node.items[i]);
    }
    out << YAML::EndMap;
  } else {
    const auto is_word = [](const Node& item) {
      return item.is_scalar() && item.text.find('=') == std::string::npos;
    };
    if (std::all_of(node.items.begin(), node.items.end(), is_word)) out << YAML::Flow;
    out << YAML::BeginSeq;
    for (const Node& item : node.items) emit(out, item);
    out << YAML::EndSeq;
  }
}

}  // namespace

Node parse_yaml(const std::string& text, const std::shared_ptr<const Origin>& origin) {
  const std::string plain = plain_yaml(text, origin);
  refuse_false_spaces(plain, origin);
  refuse_open_quotes(plain, origin);
  std::istringstream stream(plain);
  try {
    YAML::Parser parser(stream);
    TreeBuilder builder(origin);
    parser.HandleNextDocument(builder);
    Node root = builder.take();
    // A stray comma makes endless empty documents, so only two more are tried.
    for (int later = 0; parser.HandleNextDocument(builder); ++later) {
      const Node extra = builder.take();
      if (later > 0 || !extra.is_null())
        extra.fail("this is outside the first YAML document; a pipeline is one map");
    }
    return root;
  } catch (const YAML::Exception& error) {
    Node{.origin = origin, .line = error.mark.line + 1, .column = error.mark.column + 1}.fail(
        "not valid YAML: " + error.msg + hint_for(error));
  }
}

Node load_yaml(const std::filesystem::path& path) {
  return parse_yaml(read_file(path, most_pipeline_bytes),
                    make_origin(name_of_input(path), path.parent_path()));
}

std::string to_yaml(const Node& node) {
  YAML::Emitter out;
  emit(out, node);
  return std::string(out.c_str(), out.size()) + "\n";
}

}  // namespace hullfit::host
