/* Only preprocessed, by probe.rs. */
#ifdef __GNUC__
tru2c_gnu
#endif
#ifdef _MSC_VER
tru2c_microsoft
#endif
#ifdef __clang__
tru2c_clang
#if __clang_major__ >= 22
tru2c_deprecates_wasi
#endif
#endif
#ifdef __has_feature
#if __has_feature(undefined_behavior_sanitizer)
tru2c_sanitized
#endif
#endif
#if defined(__x86_64__) && !defined(__ILP32__)
tru2c_x86_64
#endif
#ifdef __APPLE__
tru2c_apple
#endif
#ifdef _WIN32
tru2c_windows
#endif
