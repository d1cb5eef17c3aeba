#include <catch2/catch.hpp>
#include <hullfit/text/printable.hpp>

namespace hullfit::text {

TEST_CASE("printable leaves ordinary text alone") {
  const std::string text = "Température (°C) 温度 <script> =1+1 a\\b";
  CHECK(printable(text) == text);
}

TEST_CASE("printable shows what would act on a terminal") {
  CHECK(printable("\x1b[2J\n\r\t\x7f") == "\\x1b[2J\\n\\r\\t\\x7f");
  CHECK(printable(std::string(1, '\0')) == "\\x00");
  CHECK(printable("\xc2\x9b") == "\\u009b");
  CHECK(printable("\u202ex\u202c") == "\\u202ex\\u202c");
}

TEST_CASE("printable shows bytes that are not UTF-8") {
  CHECK(printable("\xb0 \xe2\x82") == "\\xb0 \\xe2\\x82");
  CHECK(printable("\xc0\x9b") == "\\xc0\\x9b");
  CHECK(printable("\xed\xa0\x80") == "\\xed\\xa0\\x80");
  CHECK(!is_utf8("\xf4\x90\x80\x80"));
  CHECK(is_utf8("\xf4\x8f\xbf\xbf"));
}

TEST_CASE("display width counts terminal columns") {
  CHECK(display_width("°C") == 2);
  CHECK(display_width("e\u0301") == 1);
  CHECK(display_width("温度") == 4);
  CHECK(display_width("\x1b") == 4);
}

}  // namespace hullfit::text
