package mbrfs.fs.fat;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;

/** A time in the lower half and a date in the upper: local, from 1980 to 2107, in steps of 2 s. */
final class Timestamps {
  private static final LocalDateTime FIRST = LocalDateTime.of(1980, 1, 1, 0, 0);
  private static final LocalDateTime LAST = LocalDateTime.of(2107, 12, 31, 23, 59, 58);

  private Timestamps() {}

  /** Fields that are out of range carry over, and a month or day of 0 is the first. */
  static Instant decode(int stamp) {
    return FIRST
        .plusYears(stamp >>> 25)
        .plusMonths(Math.max(0, (stamp >> 21 & 0xf) - 1))
        .plusDays(Math.max(0, (stamp >> 16 & 0x1f) - 1))
        .plusSeconds((stamp >> 11 & 0x1f) * 3600L + (stamp >> 5 & 0x3f) * 60L + (stamp & 0x1f) * 2L)
        .atZone(ZoneId.systemDefault())
        .toInstant();
  }

  static int encode(Instant time) {
    ZoneId zone = ZoneId.systemDefault();
    LocalDateTime local;
    if (time.isBefore(FIRST.atZone(zone).toInstant())) {
      local = FIRST;
    } else {
      local =
          time.isAfter(LAST.atZone(zone).toInstant()) ? LAST : LocalDateTime.ofInstant(time, zone);
    }
    int date =
        (local.getYear() - FIRST.getYear()) << 9
            | local.getMonthValue() << 5
            | local.getDayOfMonth();
    return date << 16 | local.getHour() << 11 | local.getMinute() << 5 | local.getSecond() / 2;
  }
}
