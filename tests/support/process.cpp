#include "process.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace hullfit::testing {

namespace fs = std::filesystem;

Sandbox::Sandbox() {
  std::string name = (fs::temp_directory_path() / "hullfit-test-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
  folder_ = name;
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

void Sandbox::write(const std::string& name, const std::string& content) const {
  fs::create_directories(path(name).parent_path());
  std::ofstream(path(name), std::ios::binary) << content;
}

std::string Sandbox::read(const std::string& name) const {
  std::ostringstream content;
  content << std::ifstream(path(name), std::ios::binary).rdbuf();
  return content.str();
}

Finished Sandbox::run(const std::string& script) const {
  const std::string whole =
      "exec </dev/null >.out 2>.err\nunset HULLFIT_PLUGIN_PATH\n"
      "export SOURCE='" HULLFIT_SOURCE_DIR "' BUILD='" HULLFIT_BINARY_DIR
      "'\nPATH=$BUILD/bin:$PATH\n" +
      script;
  const pid_t child = fork();
  if (child == 0) {
    if (chdir(folder_.c_str()) == 0) execlp("bash", "bash", "-c", whole.c_str(), nullptr);
    _exit(127);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read(".out"),
          read(".err")};
}

}  // namespace hullfit::testing
