//! The library through its API, a module per topic.

mod adapters;
mod converter;
mod dos2unix;
mod drive;
mod kernels;
mod model;
mod peers;
mod samples;
mod survey;
mod text;
