//! Tables for the two pure decisions, on files that lie on no disk.

mod case;
mod conversion;
mod repair;
