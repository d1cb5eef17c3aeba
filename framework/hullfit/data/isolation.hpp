#pragma once

namespace hullfit::data {

/// Whether MAT files of version 7.3 are read in a child process, since a damaged one can crash the
/// HDF5 library. It is off at first: only a program that owns its process may choose to fork.
void isolate_fragile_readers(bool isolate);

}  // namespace hullfit::data
