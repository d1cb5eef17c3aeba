hullfit_add_tests(data hullfit::data hullfit_external::matio Threads::Threads)
