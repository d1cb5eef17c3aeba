add_test(NAME text_properties COMMAND /usr/bin/python3 -B "${CMAKE_CURRENT_SOURCE_DIR}/main.py"
  $<TARGET_FILE:hullfit>)
