//! The statistics against worked values, plain versions and SciPy.

mod curves;
