package mbrfs.x86;

import java.util.Arrays;

/** A constant plus multiples of some variables, modulo 2 to the 32. */
final class Linear {
  /** The registers as a round of a loop begins, and then the values that it loads. */
  static final int VARIABLES = Reg.COUNT + 4;

  private final int[] factors;
  private final int constant;

  private Linear(int[] factors, int constant) {
    this.factors = factors;
    this.constant = constant;
  }

  static Linear of(int constant) {
    return new Linear(new int[VARIABLES], constant);
  }

  static Linear variable(int index) {
    Linear single = of(0);
    single.factors[index] = 1;
    return single;
  }

  Linear plus(int summand) {
    return new Linear(factors, constant + summand);
  }

  Linear plus(int times, Linear other) {
    int[] sum = new int[VARIABLES];
    for (int i = 0; i < VARIABLES; i++) {
      sum[i] = factors[i] + times * other.factors[i];
    }
    return new Linear(sum, constant + times * other.constant);
  }

  boolean uses(int variable) {
    return factors[variable] != 0;
  }

  /** Whether it is that variable, plus a constant. */
  boolean follows(int variable) {
    return Arrays.equals(factors, variable(variable).factors);
  }

  int constant() {
    return constant;
  }

  int valueFor(int[] values) {
    return changeFor(values) + constant;
  }

  /** How much it grows when each variable grows by its step. */
  int changeFor(int[] steps) {
    int sum = 0;
    for (int i = 0; i < VARIABLES; i++) {
      sum += factors[i] * steps[i];
    }
    return sum;
  }
}
