package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BootOptionsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "run\n",
        "RUN",
        " 1\r\n",
        "until=end firmware=default",
        "trace=no\r\ncommit=off\r\n"
      })
  void theseMeanTheDefaults(String text) throws Exception {
    assertThat(BootOptions.parse(text))
        .isEqualTo(BootOptions.DEFAULTS)
        .hasSameHashCodeAs(BootOptions.DEFAULTS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "until=handoff expect-text=\"it's a b\" keys='a b<enter>'",
        "UNTIL=Handoff\r\n\"expect-text=it's a b\"\tKeys=a<SPACE>b<Return>\r\n",
        "until=end until=handoff expect_text=“it's a b” keys=a<space>b<ret>"
      })
  void textMeansWhatTheSameWordsDo(String text) throws Exception {
    assertThat(BootOptions.parse(text))
        .isEqualTo(
            BootOptions.parse(List.of("until=handoff", "expect-text=it's a b", "keys=a b<enter>")))
        .isNotEqualTo(
            BootOptions.parse(List.of("until=handoff", "expect-text=it's a b", "keys=A b<enter>")));
  }

  @Test
  void commitHoldsForOneRun() throws Exception {
    BootOptions options = BootOptions.parse("keys=1 commit=yes");

    assertThat(options.commit()).isTrue();
    assertThat(options.withoutCommit())
        .isEqualTo(BootOptions.parse("keys=1"))
        .isNotEqualTo(options);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          handoff                   | 'handoff' is not a boot option
          until = end               | no blanks around
          colour=red                | no boot option 'colour'; use until, keys
          until=never               | use one of handoff, protected-mode, end
          firmware=uefi             | cs-07c0, dirty
          expect=                   | waiting-for-key
          expect-text=              | the text to look for
          expect-text="a b          | never closed
          keys=<entr>               | no key '<entr>'
          keys=a<b                  | <lt>
          keys=é                    | US keyboard
          order=0x80,0x80           | each once
          order=0x180               | such as 0x81,0x80
          max-instructions=0        | from 1 to 100,000,000,000
          max-instructions=101G     | from 1 to
          max-instructions=1,5M     | whole number
          trace=maybe               | yes or no
          type-ahead=               | yes or no
          """)
  void aBadOptionIsExplained(String text, String message) {
    assertThatThrownBy(() -> BootOptions.parse(text))
        .isInstanceOf(BootOptionException.class)
        .hasMessageContaining(message);
  }

  @Property(tries = 500, seed = "1")
  void anyTextIsTakenOrRefusedInOneLine(
      @ForAll String junk, @ForAll @IntRange(max = 4) int option) {
    Throwable refusal =
        catchThrowable(
            () ->
                BootOptions.parse(
                    List.of("", "keys=", "keys=<", "order=", "max-instructions=").get(option)
                        + junk));

    if (refusal != null) {
      assertThat(refusal)
          .isInstanceOf(BootOptionException.class)
          .message()
          .doesNotContainPattern("\\p{Cc}");
    }
  }
}
