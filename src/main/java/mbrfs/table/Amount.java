package mbrfs.table;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A number as sfdisk and truncate read it: bare, or with a suffix that makes it bytes. K, M, G and
 * T (or KiB...) are powers of 1024; KB, MB, GB and TB are powers of 1000.
 */
public record Amount(long value, boolean inBytes) {
  private static final Pattern SYNTAX =
      Pattern.compile(
          "\\+?(?:0x([0-9a-f]{1,16})|(\\d{1,20})|(\\d{1,20}(?:\\.\\d{1,9})?) ?([kmgt])(i?b|i)?)");

  /** Leaves room to scale by a sector size and to add. */
  private static final int MAX_BITS = 50;

  public static Optional<Amount> parse(String text) {
    Matcher match = SYNTAX.matcher(text.toLowerCase(Locale.ROOT));
    if (!match.matches()) {
      return Optional.empty();
    }
    BigInteger value;
    if (match.group(1) != null) {
      value = new BigInteger(match.group(1), 16);
    } else if (match.group(2) != null) {
      // sfdisk reads a leading zero as C does.
      boolean octal = match.group(2).startsWith("0");
      if (octal && !match.group(2).matches("[0-7]+")) {
        return Optional.empty();
      }
      value = new BigInteger(match.group(2), octal ? 8 : 10);
    } else {
      BigDecimal base = BigDecimal.valueOf("b".equals(match.group(5)) ? 1000 : 1024);
      BigDecimal unit = base.pow("kmgt".indexOf(match.group(4)) + 1);
      value = new BigDecimal(match.group(3)).multiply(unit).toBigInteger();
    }
    return value.bitLength() > MAX_BITS
        ? Optional.empty()
        : Optional.of(new Amount(value.longValue(), match.group(4) != null));
  }
}
