#include "workers.hpp"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <hullfit/data/descriptor.hpp>
#include <list>
#include <map>
#include <system_error>

#include "console.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

constexpr int tick_milliseconds = 250;

/// Causes of death by the guard's label.
using Deaths = std::map<std::string, std::string>;

/// What leads a worker's message. The text is the guard's label, or else the task's answer.
struct Header {
  std::size_t is_answer = 0;
  std::size_t size = 0;
};

[[noreturn]] void fail_to(const char* action) {
  throw std::system_error(errno, std::generic_category(), std::string("cannot ") + action);
}

/// False if the other end has gone.
bool receive(int socket, void* bytes, std::size_t size) {
  for (std::size_t got = 0; got < size;) {
    const ssize_t count = read(socket, static_cast<char*>(bytes) + got, size - got);
    if (count <= 0 && (count == 0 || errno != EINTR)) return false;
    if (count > 0) got += static_cast<std::size_t>(count);
  }
  return true;
}

template <typename Plain>
bool send_plain(int socket, const Plain& value) {
  return data::write_all(socket, {reinterpret_cast<const char*>(&value), sizeof value});
}

/// `deaths` are those of its first task.
[[noreturn]] void be_worker(const Tasks& tasks, int socket, Deaths deaths) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::signal(SIGINT, SIG_IGN);
  const auto send = [&](bool is_answer, const std::string& text) {
    if (!send_plain(socket, Header{is_answer ? 1U : 0U, text.size()}) ||
        !data::write_all(socket, text))
      _exit(failure);
  };
  const host::Guard guard = [&](const std::string& label) {
    if (deaths.contains(label)) throw std::runtime_error(deaths.at(label));
    send(false, label);
  };
  _exit(report_errors([&] {
    for (std::size_t index = 0; receive(socket, &index, sizeof index); deaths.clear()) {
      const std::string answer = tasks.run(index, guard);
      std::fflush(nullptr);
      send(true, answer);
    }
    return done;
  }));
}

class Worker {
 public:
  Worker(const Tasks& tasks, std::size_t task, Deaths deaths) : deaths_(std::move(deaths)) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
      fail_to("reach a worker");
    socket_.emplace(ends[0]);
    const data::Descriptor far_end(ends[1]);
    std::fflush(nullptr);
    process_ = fork();
    if (process_ < 0) fail_to("start a worker");
    if (process_ == 0) {
      socket_.reset();
      be_worker(tasks, far_end.get(), deaths_);
    }
    assign(task);
  }
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { stop(); }

  int socket() const { return socket_->get(); }
  std::size_t task() const { return task_; }

  /// If it has died, the next `hear` finds that.
  void assign(std::size_t task) {
    task_ = task;
    label_.clear();
    send_plain(socket(), task);
  }

  enum class News { label, answer, death };

  News hear(std::string& text) {
    Header header;
    if (!receive(socket(), &header, sizeof header)) return News::death;
    text.resize(header.size);
    if (!receive(socket(), text.data(), text.size())) return News::death;
    if (header.is_answer == 0) {
      label_ = text;
      return News::label;
    }
    deaths_.clear();
    return News::answer;
  }

  /// After its death: all those of its task so far.
  Deaths bury() {
    const std::string cause = cause_of_death(stop());
    if (!deaths_.emplace(label_, cause).second)
      throw std::runtime_error("hullfit could not go on: " + cause);
    return deaths_;
  }

 private:
  int stop() {
    int status = 0;
    if (process_ <= 0) return status;
    kill(process_, SIGKILL);
    while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
    }
    process_ = 0;
    return status;
  }

  std::optional<data::Descriptor> socket_;
  pid_t process_ = 0;
  std::size_t task_ = 0;
  std::string label_;
  Deaths deaths_;
};

}  // namespace

void run_in_workers(const Tasks& tasks, std::size_t worker_count) {
  std::list<Worker> workers;
  std::size_t next = 0;
  while (next < std::min(worker_count, tasks.count)) workers.emplace_back(tasks, next++, Deaths());
  std::string text;
  while (!workers.empty()) {
    std::vector<pollfd> sockets;
    for (const Worker& worker : workers) sockets.push_back({worker.socket(), POLLIN, 0});
    if (poll(sockets.data(), sockets.size(), tick_milliseconds) < 0 && errno != EINTR)
      fail_to("wait for the workers");
    if (is_interrupted()) throw Cancelled();
    auto each = workers.begin();
    for (const pollfd& socket : sockets) {
      const auto worker = each++;
      const Worker::News news = socket.revents == 0 ? Worker::News::label : worker->hear(text);
      if (news == Worker::News::label) continue;
      if (news == Worker::News::death) {
        workers.emplace_back(tasks, worker->task(), worker->bury());
      } else {
        tasks.take(worker->task(), text);
      }
      if (news == Worker::News::answer && next < tasks.count) {
        worker->assign(next++);
      } else {
        workers.erase(worker);
      }
    }
    tasks.tick();
  }
}

}  // namespace hullfit::cli
