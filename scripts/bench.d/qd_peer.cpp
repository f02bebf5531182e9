// The QD library's side of kernels.py. Prints the CPU nanoseconds of one operation, and the peak
// memory:
//   qd_peer product <size>   a multiply-add in a square matrix product
//   qd_peer exp              an exponential
#include <qd/dd_real.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <string>
#include <vector>

namespace {

constexpr double least_nanoseconds = 1.5e7;

double cpu_time() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * 1e9 + now.tv_nsec;
}

// The nanoseconds that one call takes, from batches that double until one is long enough.
template <class Work>
double measure(Work work, std::vector<dd_real>& out) {
  for (long calls = 1;; calls *= 2) {
    const double start = cpu_time();
    for (long call = 0; call < calls; ++call) {
      work();
      // Keeps the compiler from dropping results that nothing reads.
      asm volatile("" : : "r"(out.data()) : "memory");
    }
    const double elapsed = cpu_time() - start;
    if (elapsed > least_nanoseconds) return elapsed / calls;
  }
}

// The entries of precision/benches/kernels.rs.
std::vector<dd_real> sample(int count) {
  std::vector<dd_real> entries;
  for (int index = 0; index < count; ++index) {
    entries.push_back(dd_real(2 * (index % 1009 * 619 % 1009) - 1009) / 1013.0);
  }
  return entries;
}

// In this order the inner loop has no dependent sums, and the compiler is free to vectorise it.
void multiply(int size, const dd_real* a, const dd_real* b, dd_real* __restrict out) {
  std::fill_n(out, size * size, dd_real(0.0));
  for (int i = 0; i < size; ++i) {
    for (int k = 0; k < size; ++k) {
      const dd_real factor = a[i * size + k];
      for (int j = 0; j < size; ++j) out[i * size + j] += factor * b[k * size + j];
    }
  }
}

double product(int size) {
  const auto a = sample(size * size), b = a;
  auto out = a;
  const double pass = measure([&] { multiply(size, a.data(), b.data(), out.data()); }, out);
  return pass / size / size / size;
}

double exponential() {
  const auto arguments = sample(1000);
  auto out = arguments;
  const auto work = [&] {
    for (size_t i = 0; i < out.size(); ++i) out[i] = exp(arguments[i] * 10.0);
  };
  return measure(work, out) / out.size();
}

// In KiB, or NaN outside Linux.
std::string peak_memory() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (word == "VmHWM:" && status >> word) return word;
  }
  return "nan";
}

}  // namespace

int main(int count, char** words) {
  const std::string command = count > 1 ? words[1] : "";
  if (command == "product" && count == 3 && std::atoi(words[2]) > 0) {
    std::printf("%g ", product(std::atoi(words[2])));
  } else if (command == "exp" && count == 2) {
    std::printf("%g ", exponential());
  } else {
    std::fputs("usage: qd_peer product <size> | exp\n", stderr);
    return 2;
  }
  std::puts(peak_memory().c_str());
}
