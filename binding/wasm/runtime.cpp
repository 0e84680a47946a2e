// What stands in for the C and C++ libraries' own, which would be a third of what a page has to download.
#include <cstdlib>

#define FROM_MATH(name) __attribute__((import_module("Math"), import_name(#name))) double js_##name

extern "C" {

FROM_MATH(sin)(double);
FROM_MATH(cos)(double);
FROM_MATH(exp)(double);
FROM_MATH(log)(double);
FROM_MATH(pow)(double, double);

double sin(double x) { return js_sin(x); }
double cos(double x) { return js_cos(x); }
double exp(double x) { return js_exp(x); }
double log(double x) { return js_log(x); }
double pow(double x, double y) { return js_pow(x, y); }
double exp2(double x) { return js_pow(2, x); }
double log2(double x) { return js_log(x) / 0.693147180559945309417; }

void abort_message(const char*, ...) { std::abort(); }
}

namespace std {
inline namespace __2 {

void __libcpp_verbose_abort(const char*, ...) { std::abort(); }

}  // namespace __2
}  // namespace std
