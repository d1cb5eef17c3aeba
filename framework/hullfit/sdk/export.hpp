#pragma once

/// Marks a name that is visible across shared libraries.
#define HULLFIT_API __attribute__((visibility("default")))
