add_test(NAME octave
  COMMAND octave-cli --norc --no-history --quiet
    --path "${PROJECT_BINARY_DIR}/share/hullfit/octave" --path "${CMAKE_CURRENT_SOURCE_DIR}"
    --eval "[passed, all] = test('functions.tst', 'quiet', stdout); exit(all == 0 || passed < all)")
set_tests_properties(octave PROPERTIES
  ENVIRONMENT "SOURCE=${PROJECT_SOURCE_DIR};BUILD=${PROJECT_BINARY_DIR}")
