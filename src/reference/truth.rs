//! The ground truth.
