/// A value that the program computes later and that a proof may know from now on.
///
/// It is empty and does nothing. It serves an operation that takes effect at a step whose role
/// only a later step decides.
///
/// ```
/// let unchanged = hocap::Prophecy::new();
/// assert!(unchanged.resolve(1 + 1 == 2));
/// ```
#[derive(Debug, Default)]
pub struct Prophecy(());

impl Prophecy {
    /// Makes a prophecy.
    #[inline(always)]
    pub const fn new() -> Self {
        Self(())
    }

    /// Says what was prophesied, and returns it.
    #[inline(always)]
    pub const fn resolve<T>(self, value: T) -> T {
        value
    }
}
