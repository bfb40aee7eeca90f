package mbrfs.x86;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What some {@link Stateful} parts held at one moment. Memory has a {@link Journal} instead. */
public final class Snapshot {
  /** All the places in which some parts keep their state. */
  public static final class Layout {
    private final List<Stateful> parts = new ArrayList<>();
    private final List<Slot> slots = new ArrayList<>();

    public Layout(List<? extends Stateful> roots) {
      roots.forEach(this::add);
    }

    private void add(Stateful part) {
      if (parts.contains(part)) {
        return;
      }
      parts.add(part);
      for (Field field : FIELDS.get(part.getClass())) {
        boolean compared = !field.isAnnotationPresent(Stateful.Incidental.class);
        if (Modifier.isFinal(field.getModifiers())) {
          addContent(read(field, part), compared);
        } else {
          slots.add(new Variable(part, field, compared));
        }
      }
    }

    @SuppressWarnings("unchecked")
    private void addContent(@Nullable Object content, boolean compared) {
      if (content instanceof Stateful part) {
        add(part);
      } else if (content instanceof Object[] elements) {
        for (Object element : elements) {
          addContent(element, compared);
        }
      } else if (content instanceof Deque<?> queue) {
        slots.add(new Queue((Deque<Object>) queue, compared));
      } else if (content != null && content.getClass().isArray()) {
        slots.add(new Numbers(content, compared));
      }
    }
  }

  private interface Slot {
    boolean compared();

    @Nullable Object copy();

    boolean holds(@Nullable Object value);

    void put(@Nullable Object value);
  }

  private record Variable(Object owner, Field field, boolean compared) implements Slot {
    @Override
    public @Nullable Object copy() {
      return read(field, owner);
    }

    @Override
    public boolean holds(@Nullable Object value) {
      return Objects.equals(value, copy());
    }

    @Override
    public void put(@Nullable Object value) {
      try {
        field.set(owner, value);
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  private record Numbers(Object array, boolean compared) implements Slot {
    @Override
    public Object copy() {
      int length = Array.getLength(array);
      Object copy = Array.newInstance(array.getClass().getComponentType(), length);
      System.arraycopy(array, 0, copy, 0, length);
      return copy;
    }

    @Override
    public boolean holds(@Nullable Object value) {
      return Objects.deepEquals(value, array);
    }

    @Override
    public void put(@Nullable Object value) {
      System.arraycopy(Objects.requireNonNull(value), 0, array, 0, Array.getLength(array));
    }
  }

  private record Queue(Deque<Object> queue, boolean compared) implements Slot {
    @Override
    public Object copy() {
      return queue.toArray();
    }

    @Override
    public boolean holds(@Nullable Object value) {
      return Arrays.equals((Object[]) value, queue.toArray());
    }

    @Override
    public void put(@Nullable Object value) {
      queue.clear();
      queue.addAll(Arrays.asList((Object[]) Objects.requireNonNull(value)));
    }
  }

  private static final ClassValue<List<Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          List<Field> fields = new ArrayList<>();
          for (Field field : type.getDeclaredFields()) {
            if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0) {
              field.setAccessible(true);
              fields.add(field);
            }
          }
          return fields;
        }
      };

  private final Layout layout;
  private final @Nullable Object[] values;

  public Snapshot(Layout layout) {
    this.layout = layout;
    values = new Object[layout.slots.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = layout.slots.get(i).copy();
    }
  }

  /** Whether the parts are in this state now, but for what is incidental. */
  public boolean matches() {
    for (int i = 0; i < values.length; i++) {
      Slot slot = layout.slots.get(i);
      if (slot.compared() && !slot.holds(values[i])) {
        return false;
      }
    }
    return true;
  }

  public void restore() {
    for (int i = 0; i < values.length; i++) {
      layout.slots.get(i).put(values[i]);
    }
    for (Stateful part : layout.parts) {
      part.restored();
    }
  }

  private static @Nullable Object read(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
