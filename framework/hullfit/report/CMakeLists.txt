hullfit_add_library(report PUBLIC hullfit::host PRIVATE hullfit::text fmt::fmt)
target_include_directories(hullfit_report PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

# Writes NAME.inc, which defines the string NAME as the text of a file.
function(compile_in name file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} text)
  file(CONFIGURE OUTPUT ${name}.inc @ONLY
    CONTENT "constexpr const char* @name@ = R\"text(@text@)text\";\n")
endfunction()

compile_in(page_style internal/page.css)
compile_in(page_script internal/page.js)
compile_in(pipeline_keys_schema internal/pipeline.schema.json)
