//! Graphics pipelines and presentation.
