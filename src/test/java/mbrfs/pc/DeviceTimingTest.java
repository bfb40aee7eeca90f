package mbrfs.pc;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import mbrfs.x86.Memory;
import mbrfs.x86.Stateful;
import mbrfs.x86.Unsupported;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** What the skipping of time rests on: devices keep their word, and snapshots miss nothing. */
class DeviceTimingTest {
  private static final int[] PORTS = {
    0x20, 0x21, 0xa0, 0x40, 0x41, 0x42, 0x42, 0x43, 0x43, 0x61, 0x61, 0x60, 0x64, 0x70, 0x70, 0x71,
    0x71, 0x3f8, 0x3f9, 0x3fa, 0x3fc, 0x3fd, 0x3da
  };

  @Property(tries = 300, seed = "1")
  void noPortChangesBeforeItsDeviceSaidThatItWould(@ForAll long seed) {
    Random random = new Random(seed);
    Machine machine = new Machine(new Memory(null), new Bystander());
    for (int step = 0; step < 100; step++) {
      int port = PORTS[random.nextInt(PORTS.length)];
      try {
        machine.out(port, random.nextInt(port == 0x70 ? 14 : 256));
      } catch (Unsupported | Stop refused) {
        continue;
      }
      machine.clock.spend(1L << random.nextInt(30));
      machine.lines.advance(machine.clock.time());
      int asked = PORTS[random.nextInt(PORTS.length)];
      long now = machine.clock.time();
      Answer first = answer(machine, asked, now);
      long steady = Math.min(first.until, now + 5 * Clock.SECOND) - now;
      for (long later : new long[] {steady - 1, random.nextLong(Math.max(1, steady))}) {
        assertThat(answer(machine, asked, now + Math.max(0, later)).value)
            .as("port %x, %d ns later", asked, later)
            .isEqualTo(first.value);
      }
    }
  }

  private record Answer(int value, long until) {}

  private static Answer answer(Machine machine, int port, long time) {
    try (Trial trial = new Trial(machine, 1)) {
      machine.clock.freezeAt(time);
      long event = machine.lines.nextEvent();
      return new Answer(machine.in(port), Math.min(event, trial.seen.nextChange));
    }
  }

  @Example
  void noPartKeepsStateWhereASnapshotDoesNotLook() throws IllegalAccessException {
    List<Object> parts = new ArrayList<>(List.of(new Machine(new Memory(null), new Bystander())));
    List<String> unseen = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      for (Field field : parts.get(i).getClass().getDeclaredFields()) {
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) != 0) {
          continue;
        }
        field.setAccessible(true);
        Object value = field.get(parts.get(i));
        for (Object element : value instanceof Object[] array ? array : new Object[] {value}) {
          if (element instanceof Stateful && !parts.contains(element)) {
            parts.add(element);
          } else if (isGrowing(element)) {
            unseen.add(field.toString());
          }
        }
      }
    }

    assertThat(parts).hasSizeGreaterThan(30);
    assertThat(unseen).isEmpty();
  }

  private static boolean isGrowing(Object value) {
    boolean container = value instanceof Collection || value instanceof Map;
    return container
        && !(value instanceof Deque)
        && !value.getClass().getName().contains("Immutable");
  }
}
