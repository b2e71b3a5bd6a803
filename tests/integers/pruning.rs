//! The methods for long numbers cost nothing where they cannot be used.

use crate::support::{STRICT_C99, Sandbox};

/// Subtracts the top value from the one below for as long as that fits, and prints what is left.
const REMAINDER: &str = ": over move dup 1 select move 0 select swap ; : fits over over swap gt not ;
    fits [ swap over sub swap fits ] drop print-integer";

fn c_of(divisor: &str, flags: &str) -> String {
    let sandbox = Sandbox::with("a.truasm", format!("read-integer {divisor} {REMAINDER}"));
    sandbox.tru2c(&format!("a.truasm {flags} -o -"), b"").success()
}

#[test]
fn a_small_heap_or_a_constant_operand_leaves_them_out() {
    for (divisor, flags, is_long) in
        [("read-integer", "", true), ("read-integer", "--heap-size 64K", false), ("7", "", false)]
    {
        let c = c_of(divisor, flags);
        assert!(c.contains("tru_divide("), "{divisor} {flags}");
        assert_eq!(c.contains("tru_transform"), is_long, "{divisor} {flags}");
    }
}

#[test]
fn a_heap_that_the_c_compiler_shrinks_leaves_nothing_unused() {
    let sandbox = Sandbox::with("a.c", c_of("read-integer", ""));
    sandbox.execute(&format!("{STRICT_C99} -O0 -DTRU_HEAP_SIZE=4096 a.c -o a"), b"").success();
    assert_eq!(sandbox.execute("./a", b"100000000000000000000000 7").success(), "5");
}
