# shellcheck shell=bash disable=SC2154
# Checks the generated C beside C++, and as C++. Sourced by .ci/checks.

check_library() {
    "$tru2c" -q --library fibonacci "$examples/fibonacci.tru"
    gcc -c fibonacci.c
    g++ -Wall -Wextra -Werror -I. -x c++ "$examples/library/host.c" -x none fibonacci.o -o host
    [[ $(./host 100) == "F(100) = 354224848179261915075" ]] || fail "the C++ host printed: $(./host 100)"
    echo "a C++ host called a C library"
}

# C++ lets a compiler drop a loop that does nothing, even one that never ends.
check_endless_loops() {
    local file status
    echo '<><>< >><< [ >><< ]' > a.tru
    echo 'rdi inc 1 lop pol' > a.trng
    printf '0: 0001 5 6\n5: 1100 5\n6: i: 1 1100 6\n' > a.truth
    echo 'turi ip ip; eugh eugh; turisha' > a.turi
    for file in a.*; do
        "$tru2c" -q --build --cc 'g++ -x c++' "$file" -o endless
        timeout 0.3 ./endless < /dev/null && status=0 || status=$?
        ((status == 124)) || fail "$file ended as C++, with status $status"
    done
    echo "endless loops stay endless as C++"
}
