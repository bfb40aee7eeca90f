package mbrfs.pc;

import java.time.LocalDate;
import java.time.Month;
import mbrfs.x86.Stateful;

/** The counters of the real-time clock, as plain numbers, by the registers that show them. */
final class Calendar implements Stateful {
  static final int SECOND = 0;
  static final int MINUTE = 2;
  static final int HOUR = 4;
  static final int WEEKDAY = 6;
  static final int DAY = 7;
  static final int MONTH = 8;
  static final int YEAR = 9;
  static final int CENTURY = 0x32;

  @Incidental private final int[] counters = new int[CENTURY + 1];

  Calendar() {
    counters[HOUR] = Clock.START_HOUR;
    counters[WEEKDAY] = LocalDate.of(Clock.START_YEAR, 1, 1).getDayOfWeek().getValue() % 7 + 1;
    counters[DAY] = 1;
    counters[MONTH] = 1;
    counters[YEAR] = Clock.START_YEAR % 100;
    counters[CENTURY] = Clock.START_YEAR / 100;
  }

  static boolean has(int register) {
    return register <= YEAR ? register >= WEEKDAY || register % 2 == 0 : register == CENTURY;
  }

  int get(int register) {
    return counters[register];
  }

  void set(int register, int value) {
    counters[register] = value;
  }

  int secondOfDay() {
    return (counters[HOUR] * 60 + counters[MINUTE]) * 60 + counters[SECOND];
  }

  void tick() {
    if (carries(SECOND, 0, 59) && carries(MINUTE, 0, 59) && carries(HOUR, 0, 23)) {
      carries(WEEKDAY, 1, 7);
      Month month = Month.of(Math.max(1, Math.min(12, counters[MONTH])));
      if (carries(DAY, 1, month.length(counters[YEAR] % 4 == 0))
          && carries(MONTH, 1, 12)
          && carries(YEAR, 0, 99)) {
        carries(CENTURY, 0, 99);
      }
    }
  }

  private boolean carries(int register, int first, int last) {
    boolean carry = counters[register] >= last;
    counters[register] = carry ? first : counters[register] + 1;
    return carry;
  }

  /** Whether it is two in the morning on a Sunday on which summer time may begin or end. */
  boolean isChangeOfSeason() {
    return counters[WEEKDAY] == 1
        && (counters[MONTH] == 4 || counters[MONTH] == 10)
        && counters[HOUR] == 2
        && counters[MINUTE] + counters[SECOND] == 0;
  }
}
