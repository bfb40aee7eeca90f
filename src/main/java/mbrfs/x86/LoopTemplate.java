package mbrfs.x86;

import java.lang.constant.ConstantDescs;
import java.lang.invoke.MethodHandles;
import java.util.List;

/** The class that {@link HotLoops} defines anew for each loop, with the steps as its class data. */
final class LoopTemplate implements Op {
  private static final HotLoops.Four FIRST = four(0);
  private static final HotLoops.Four SECOND = four(4);
  private static final HotLoops.Four THIRD = four(8);
  private static final HotLoops.Four FOURTH = four(12);

  @Override
  public void run(Cpu cpu) {
    boolean looping = true;
    while (looping) {
      looping =
          FIRST.run(cpu)
              && SECOND.run(cpu)
              && THIRD.run(cpu)
              && FOURTH.run(cpu)
              && cpu.executor.hasTimeFor(HotLoops.MAX_LENGTH);
    }
  }

  private static HotLoops.Four four(int first) {
    try {
      List<?> steps =
          MethodHandles.classData(MethodHandles.lookup(), ConstantDescs.DEFAULT_NAME, List.class);
      return HotLoops.Four.of(steps, first);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
