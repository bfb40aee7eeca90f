package mbrfs.codec;

import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.util.Map;

/** Maps, lists, strings and numbers as indented JSON. */
public final class Json {
  private Json() {}

  /** Ends with a newline. */
  public static String of(Map<String, ?> object) throws IOException {
    Separators separators =
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withArrayEmptySeparator("");
    DefaultPrettyPrinter printer =
        new DefaultPrettyPrinter(separators).withArrayIndenter(new DefaultIndenter());
    return JSON.std.with(printer).asString(object) + "\n";
  }
}
