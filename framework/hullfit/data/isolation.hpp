#pragma once

namespace hullfit::data {

/// Whether MAT files are read in a child process, since a damaged one can crash matio or make it
/// print. It is off at first: only a program that owns its process may choose to fork.
void isolate_fragile_readers(bool isolate);

}  // namespace hullfit::data
