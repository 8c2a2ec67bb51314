//! Tables for the three pure functions of `decide`, on files that lie on no disk.

mod attribute_line;
mod case;
mod conversion;
mod decide;
mod diagnose;
