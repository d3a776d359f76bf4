//! A bad annotation is a compile error at the annotation.

#[test]
fn errors_point_at_the_annotation() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
