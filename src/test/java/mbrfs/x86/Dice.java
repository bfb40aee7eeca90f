package mbrfs.x86;

import java.util.Random;

/** Seeded choices for the generators of cases. */
final class Dice {
  private final Random random;

  Dice(long seed) {
    random = new Random(seed);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean chance(int percent) {
    return below(100) < percent;
  }

  long bit(int number, int percent) {
    return chance(percent) ? 1L << number : 0;
  }

  String maybe(int percent, String lines) {
    return chance(percent) ? lines : "";
  }

  String pick(String... choices) {
    return choices[below(choices.length)];
  }

  int pick(int... choices) {
    return choices[below(choices.length)];
  }

  /** Mostly the right value, and now and then any below the bound. */
  int mostly(int right, int bound) {
    return chance(85) ? right : below(bound);
  }

  /** The access byte of a descriptor, which is mostly present. */
  int access(int ring, int type) {
    return (int) bit(7, 92) | ring << 5 | type;
  }
}
