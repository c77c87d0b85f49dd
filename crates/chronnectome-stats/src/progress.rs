/// How far long work has come. A callback may be called from any thread, one call at a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being counted, for display.
    pub stage: &'a str,
    /// The tasks of this stage that are finished.
    pub done: usize,
    /// All tasks of this stage.
    pub total: usize,
}
