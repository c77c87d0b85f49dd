//! The checks of a parameter that every crate makes.

/// Defines the checks in a crate's module of errors. Each crate has an `Error` of its own, with a variant
/// `Parameter { name, value, accepted }`, so these cannot be plain functions.
#[macro_export]
macro_rules! parameter_checks {
    () => {
        pub(crate) fn require(
            holds: bool,
            name: &'static str,
            value: f64,
            accepted: &'static str,
        ) -> Result<(), Error> {
            if holds { Ok(()) } else { Err(Error::Parameter { name, value, accepted }) }
        }

        #[allow(dead_code, reason = "not every crate needs every check")]
        pub(crate) fn finite(name: &'static str, value: f64) -> Result<f64, Error> {
            require(value.is_finite(), name, value, "finite").map(|()| value)
        }

        #[allow(dead_code, reason = "not every crate needs every check")]
        pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, Error> {
            require(value > 0.0 && value.is_finite(), name, value, "positive and finite")
                .map(|()| value)
        }

        #[allow(dead_code, reason = "not every crate needs every check")]
        pub(crate) fn at_least_one(name: &'static str, count: usize) -> Result<usize, Error> {
            require(count > 0, name, 0.0, "at least 1").map(|()| count)
        }

        /// For a number of draws or the like, where a huge one would be a mistake that looks like a hang.
        #[allow(dead_code, reason = "not every crate needs every check")]
        pub(crate) fn check_count(name: &'static str, count: usize) -> Result<(), Error> {
            require((1..=100_000_000).contains(&count), name, count as f64, "from 1 to 100,000,000")
        }
    };
}
